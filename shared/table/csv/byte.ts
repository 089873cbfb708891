/** The characters that CSV gives a meaning. The bundler writes an enum's values into the hot loops, unlike a const's. */
export enum Byte {
  tab = 9,
  lineFeed = 10,
  carriageReturn = 13,
  /** Old DOS programs end a file with it. */
  endOfFile = 26,
  /** Also the bit that makes a capital letter small. */
  space = 32,
  quote = 34,
  plus = 43,
  comma = 44,
  minus = 45,
  point = 46,
  zero = 48,
  nine = 57,
  upperA = 65,
  upperN = 78,
  upperZ = 90,
  lowerE = 101,
  lowerI = 105,
}

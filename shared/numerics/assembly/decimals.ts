/** Reads cells that are plain decimals of up to 15 digits, for which one division rounds correctly. */
// biome-ignore-all lint/correctness/noPrecisionLoss: in AssemblyScript these literals are exact 64-bit integers.

const EACH: u64 = 0x0101010101010101;
/** A point, once the bits of the digit zero are taken off it. */
const POINT: u64 = 0x1e;
/** The kinds of `shared/table/csv/plain-numbers.ts`. */
const DECIMAL = 1;
const OTHER = 2;

/** Eight digits, one to a byte, the most significant first. */
function joinDigits(digits: u64): u64 {
  const pairs = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
  const fours = (pairs * 100 + (pairs >> 16)) & 0x0000ffff0000ffff;
  return (fours * 10000 + (fours >> 32)) & 0xffffffff;
}

/** Up to eight characters at once. The eight bytes before `end` must be readable. */
function readShort(end: usize, length: i32, powers: usize, out: usize): i32 {
  let digits = (load<u64>(end - 8) ^ (EACH * 0x30)) & ((<u64>-1) << (<u64>(64 - 8 * length)));
  const others = ((digits + EACH * 0x76) | digits) & (EACH * 0x80);
  if (others === 0) {
    store<f64>(out, <f64>(<i32>joinDigits(digits)));
    return 0;
  }
  const shift = ctz(others) - 7;
  if ((others & (others - 1)) !== 0 || ((digits >> shift) & 0xff) !== POINT || length === 1) return OTHER;
  const before = ((<u64>1) << shift) - 1;
  digits ^= POINT << shift;
  digits = (digits & ~before) | ((digits & before) << 8);
  store<f64>(out, <f64>(<i32>joinDigits(digits)) / load<f64>(powers + 56 - <usize>shift));
  return DECIMAL;
}

function readLong(end: usize, length: i32, powers: usize, out: usize): i32 {
  let digits: i64 = 0;
  let point: usize = 0;
  for (let at = end - length; at < end; at++) {
    const digit = <u32>load<u8>(at) ^ 0x30;
    if (digit <= 9) digits = digits * 10 + digit;
    else if (<u64>digit === POINT && point === 0) point = at;
    else return OTHER;
  }
  store<f64>(out, point === 0 ? <f64>digits : <f64>digits / load<f64>(powers + ((end - point - 1) << 3)));
  return point === 0 ? 0 : DECIMAL;
}

function readCell(start: usize, end: usize, powers: usize, out: usize): i32 {
  if (end === start || (end - start === 2 && load<u16>(start) === 0x414e)) {
    store<f64>(out, NaN);
    return 0;
  }
  const negative = <usize>(load<u8>(start) === 0x2d);
  const length = <i32>(end - start - negative);
  if (length < 1 || length > 15) return OTHER;
  const kind = length <= 8 ? readShort(end, length, powers, out) : readLong(end, length, powers, out);
  // A whole number with a leading zero may be an identifier.
  if (kind === 0 && load<u8>(start + negative) === 0x30 && end - start > 1) return OTHER;
  store<u64>(out, load<u64>(out) | ((<u64>negative) << 63));
  return kind;
}

/** Cells come row by row, and `values` go column by column. A column whose kind has `OTHER` set is passed over. */
export function readDecimals(
  text: usize,
  starts: usize,
  ends: usize,
  rows: i32,
  width: i32,
  powers: usize,
  kinds: usize,
  values: usize,
): void {
  for (let column = 0; column < width; column++) {
    let kind = load<i32>(kinds + (column << 2));
    for (let row = 0; row < rows && kind < OTHER; row++) {
      const cell = (row * width + column) << 2;
      kind |= readCell(
        text + load<i32>(starts + cell),
        text + load<i32>(ends + cell),
        powers,
        values + ((column * rows + row) << 3),
      );
    }
    store<i32>(kinds + (column << 2), kind);
  }
}

/** The scan of delimited text, sixteen bytes at a time. */
import { setInteger } from './memory';

const ABOVE_QUOTE: u8 = 35;

function marksOf(text: usize, delimiters: v128): u64 {
  const bytes = v128.load(text);
  return u64(i8x16.bitmask(v128.or(i8x16.lt_u(bytes, i8x16.splat(ABOVE_QUOTE)), i8x16.eq(bytes, delimiters))));
}

/**
 * Lists the positions, plus `offset`, of the delimiters, quotes, spaces and control codes, and returns their number.
 * `length` is a multiple of 64.
 */
export function findMarks(text: usize, length: i32, delimiter: i32, offset: i32, positions: usize): i32 {
  const delimiters = i8x16.splat(i8(delimiter));
  let count = 0;
  for (let start = 0; start < length; start += 64) {
    const block = text + usize(start);
    let marks = marksOf(block, delimiters) | (marksOf(block + 16, delimiters) << 16);
    marks |= (marksOf(block + 32, delimiters) << 32) | (marksOf(block + 48, delimiters) << 48);
    for (; marks !== 0; marks &= marks - 1) setInteger(positions, count++, offset + start + i32(ctz(marks)));
  }
  return count;
}

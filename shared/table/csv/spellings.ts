/**
 * The written forms of cells, each made once. Imputations repeat the same values many times over, and finding a
 * number's shortest digits costs far more than copying them.
 *
 * A spelling is a 32-bit length, then that many bytes, the last a comma. It is known by its offset in `bytes`.
 */
import { grown } from './batch.js';
import { Gaps } from './gaps.js';

export const LENGTH_BYTES = 4;
const LONGEST_NUMBER = 26;
/** Spellings are copied eight bytes at a time, so a little past the last must be readable. */
const SLACK = 8;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const SHORT_DECIMALS = 6;
const SHORT_SCALE = 1e6;
const SHORT_LIMIT = 1e9;

const encoder = new TextEncoder();
const gaps = new Gaps();

/** Text as a cell, in quotes if a reader would otherwise split it, trim it or take it for a gap. */
export function csvText(text: string): string {
  return /[",;|\t\r\n]|^\s|\s$/.test(text) || gaps.hasText(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Writes `value` in exactly `count` digits, and returns the position after them. */
function writeDigits(bytes: Uint8Array, at: number, value: number, count: number): number {
  for (let position = at + count - 1, rest = value; position >= at; position--) {
    const tens = (rest / 10) | 0;
    bytes[position] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return at + count;
}

/** Writes `whole` and `millionths` as a decimal without trailing zeros. */
function writeShortDecimal(bytes: Uint8Array, at: number, whole: number, millionths: number): number {
  let digits = 1;
  for (let bound = 10; whole >= bound; bound *= 10) digits++;
  const point = writeDigits(bytes, at, whole, digits);
  if (millionths === 0) return point;
  bytes[point] = POINT;
  let end = writeDigits(bytes, point + 1, millionths, SHORT_DECIMALS);
  while (bytes[end - 1] === ZERO) end--;
  return end;
}

export class Spellings {
  bytes = new Uint8Array(1 << 12);
  view = new DataView(this.bytes.buffer);
  size = 0;
  readonly gap = this.add('NA');

  addText(text: string): number {
    return this.add(csvText(text));
  }

  /** Spells `values[index]`, which is not a gap, in the fewest digits that read back the same. */
  addNumber(values: Float64Array, index: number): number {
    this.makeRoom(LONGEST_NUMBER);
    const { bytes } = this;
    const size = Math.abs(values[index]);
    const scaled = Math.round(size * SHORT_SCALE);
    let position = this.size + LENGTH_BYTES;
    if (values[index] < 0) bytes[position++] = MINUS;
    // A decimal of at most 15 digits that rounds to this double is its shortest spelling.
    if (size < SHORT_LIMIT && scaled / SHORT_SCALE === size) {
      const whole = size | 0;
      return this.close(writeShortDecimal(bytes, position, whole, (scaled - whole * SHORT_SCALE) | 0));
    }
    const text = size === Number.POSITIVE_INFINITY ? 'Inf' : String(size);
    for (let i = 0; i < text.length; i++) bytes[position++] = text.charCodeAt(i);
    return this.close(position);
  }

  private add(cell: string): number {
    this.makeRoom(3 * cell.length + 1);
    const start = this.size + LENGTH_BYTES;
    return this.close(start + encoder.encodeInto(cell, this.bytes.subarray(start)).written);
  }

  private makeRoom(length: number): void {
    const needed = this.size + LENGTH_BYTES + length + SLACK;
    if (needed <= this.bytes.length) return;
    this.bytes = grown(this.bytes, needed);
    this.view = new DataView(this.bytes.buffer);
  }

  private close(end: number): number {
    const offset = this.size;
    this.bytes[end] = COMMA;
    this.size = end + 1;
    this.view.setInt32(offset, this.size - offset - LENGTH_BYTES, true);
    return offset;
  }
}

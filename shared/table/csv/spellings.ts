/**
 * The written forms of cells, kept for reuse. Imputations repeat the same values many times over, and finding a
 * number's shortest digits costs far more than copying them.
 *
 * A spelling is a 32-bit length, then that many bytes, the last a comma. It is known by its offset in `bytes`.
 */

import { dateText } from '../dates.js';
import type { DateFormat } from '../table.js';
import { grown } from './batch.js';
import { Byte } from './byte.js';
import { Gaps } from './gaps.js';

export enum Layout {
  lengthBytes = 4,
  /** Spellings are copied this many bytes at a time, so a copy may run over its end by nearly as many. */
  step = 8,
}

const LONGEST_NUMBER = 26;

const encoder = new TextEncoder();
const gaps = new Gaps();

/** Text as a cell, in quotes if a reader would otherwise split it, trim it or take it for a gap. */
export function csvText(text: string): string {
  return /[",;|\t\r\n]|^\s|\s$/.test(text) || gaps.hasText(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** For each number below 1000, its three digits as little-endian bytes, and above them how many precede trailing zeros. */
const TRIPLES = Int32Array.from({ length: 1000 }, (_, value) => {
  const digits = String(value).padStart(3, '0');
  const [a, b, c] = encoder.encode(digits);
  return a | (b << 8) | (c << 16) | (digits.replace(/0+$/, '').length << 24);
});

/** Writes `whole` and `millionths` as a decimal without trailing zeros, and returns the position after it. */
function writeShortDecimal(view: DataView, at: number, whole: number, millionths: number): number {
  let point = at + 1;
  for (let bound = 10; whole >= bound; bound *= 10) point++;
  for (let position = point - 1, rest = whole; position >= at; position--, rest = (rest / 10) | 0) {
    view.setUint8(position, Byte.zero + (rest % 10));
  }
  if (millionths === 0) return point;
  const high = TRIPLES[(millionths / 1000) | 0];
  const low = TRIPLES[millionths % 1000];
  view.setInt32(point, (high << 8) | Byte.point, true);
  view.setInt32(point + 4, low, true);
  return point + (low >> 24 === 0 ? 1 + (high >> 24) : 4 + (low >> 24));
}

export class Spellings {
  bytes = new Uint8Array(1 << 12);
  view = new DataView(this.bytes.buffer);
  size = 0;
  readonly gap = this.add('NA');

  addText(text: string): number {
    return this.add(csvText(text));
  }

  addDate(days: number, format: DateFormat): number {
    return this.add(dateText(days, format));
  }

  /**
   * Spells `values[index]` if it has at most nine digits before the point and six after, and otherwise returns -1.
   * A decimal of at most 15 digits that rounds to a double is that double's shortest spelling.
   */
  addShortNumber(values: Float64Array, index: number): number {
    const size = Math.abs(values[index]);
    const scaled = Math.floor(size * 1e6 + 0.5);
    if (!(size < 1e9 && scaled / 1e6 === size)) return -1;
    this.makeRoom(LONGEST_NUMBER);
    const start = this.size + Layout.lengthBytes;
    const whole = size | 0;
    this.bytes[start] = Byte.minus;
    return this.close(writeShortDecimal(this.view, start + +(values[index] < 0), whole, (scaled - whole * 1e6) | 0));
  }

  /** Spells any number but NaN, in the fewest digits that read back the same. */
  addNumber(value: number): number {
    const text = Number.isFinite(value) ? String(value) : `${value < 0 ? '-' : ''}Inf`;
    this.makeRoom(LONGEST_NUMBER);
    const start = this.size + Layout.lengthBytes;
    for (let i = 0; i < text.length; i++) this.bytes[start + i] = text.charCodeAt(i);
    return this.close(start + text.length);
  }

  private add(cell: string): number {
    this.makeRoom(3 * cell.length + 1);
    const start = this.size + Layout.lengthBytes;
    return this.close(start + encoder.encodeInto(cell, this.bytes.subarray(start)).written);
  }

  private makeRoom(length: number): void {
    const needed = this.size + Layout.lengthBytes + length + Layout.step;
    if (needed <= this.bytes.length) return;
    this.bytes = grown(this.bytes, needed);
    this.view = new DataView(this.bytes.buffer);
  }

  private close(end: number): number {
    const offset = this.size;
    this.bytes[end] = Byte.comma;
    this.size = end + 1;
    this.view.setInt32(offset, this.size - offset - Layout.lengthBytes, true);
    return offset;
  }
}

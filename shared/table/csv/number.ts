/**
 * Reads decimal numbers from bytes, correctly rounded.
 *
 * Up to 15 digits, the digits and the power of ten are exact doubles, so one division rounds correctly (Clinger 1990).
 * Longer numbers are divided in twice the precision (Dekker 1971); the few that then lie too near the middle of two
 * doubles to call, and those with large exponents, go to the engine's own parser.
 */
import { Byte } from './byte.js';

/** What a cell's text is. An `integer` is spelled as `String` would spell it; an `identifier` is digits that are not. */
export enum Spelling {
  word,
  integer,
  decimal,
  identifier,
}

const EXACT_DIGITS = 15;
const EXACT_POWER = 22;
export const POWERS_OF_TEN = Float64Array.from({ length: EXACT_POWER + 1 }, (_, power) => Number(`1e${power}`));
const SPLITTER = 2 ** 27 + 1;
/** A generous bound on the relative error of the long division. */
const LONG_DIVISION_ERROR = 1e-27;

function textOf(bytes: Uint8Array, start: number, end: number): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString('latin1');
}

/** The exact `a * b - product`, where `product` is `a * b` rounded. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** (`high` 10^`lowDigits` + `low`) / 10^`scale`, or NaN if the rounding is in doubt. */
function decimalValue(high: number, low: number, lowDigits: number, scale: number): number {
  if (lowDigits > EXACT_DIGITS || Math.abs(scale) > EXACT_POWER) return Number.NaN;
  if (scale < 0) return lowDigits === 0 ? high * POWERS_OF_TEN[-scale] : Number.NaN;
  if (lowDigits === 0) return high / POWERS_OF_TEN[scale];
  const divisor = POWERS_OF_TEN[scale];
  const head = high * POWERS_OF_TEN[lowDigits];
  const tail = productError(high, POWERS_OF_TEN[lowDigits], head) + low;
  const quotient = head / divisor;
  const back = quotient * divisor;
  const correction = (head - back - productError(quotient, divisor, back) + tail) / divisor;
  const doubt = quotient * LONG_DIVISION_ERROR;
  const above = quotient + (correction + doubt);
  return above === quotient + (correction - doubt) ? above : Number.NaN;
}

/** The value of an exponent such as `e-5` that fills the range, or NaN. */
function exponentOf(bytes: Uint8Array, start: number, end: number): number {
  const sign = bytes[start + 1];
  let position = start + (sign === Byte.minus || sign === Byte.plus ? 2 : 1);
  if ((bytes[start] | Byte.space) !== Byte.lowerE || position >= end) return Number.NaN;
  let exponent = 0;
  for (; position < end; position++) {
    const digit = bytes[position] - Byte.zero;
    if (digit < 0 || digit > 9) return Number.NaN;
    exponent = exponent * 10 + digit;
  }
  return sign === Byte.minus ? -exponent : exponent;
}

function scanInfinity(bytes: Uint8Array, start: number, end: number, out: Float64Array, index: number): Spelling {
  if (end - start < 3 || (bytes[start] > Byte.nine && (bytes[start] | Byte.space) !== Byte.lowerI))
    return Spelling.word;
  if (!/^[+-]?inf(inity)?$/i.test(textOf(bytes, start, end))) return Spelling.word;
  out[index] = bytes[start] === Byte.minus ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  return Spelling.decimal;
}

/** Any number: with a plus sign, an exponent or many digits too. */
function scanAny(bytes: Uint8Array, start: number, end: number, out: Float64Array, index: number): Spelling {
  const sign = bytes[start];
  const first = sign === Byte.minus || sign === Byte.plus ? start + 1 : start;
  let position = first;
  let point = -1;
  // The first 15 significant digits, and the rest.
  let high = 0;
  let low = 0;
  let lowDigits = 0;
  for (; position < end; position++) {
    const digit = bytes[position] - Byte.zero;
    if (digit < 0 || digit > 9) {
      if (bytes[position] !== Byte.point || point >= 0) break;
      point = position;
    } else if (high < 1e14) high = high * 10 + digit;
    else {
      low = low * 10 + digit;
      lowDigits++;
    }
  }
  if (position - first <= (point < 0 ? 0 : 1)) return scanInfinity(bytes, start, end, out, index);
  const scale = (point < 0 ? 0 : position - point - 1) - (position < end ? exponentOf(bytes, position, end) : 0);
  if (Number.isNaN(scale)) return Spelling.word;
  let value = decimalValue(high, low, lowDigits, scale);
  if (Number.isNaN(value)) value = Number(textOf(bytes, first, end));
  if (value === Number.POSITIVE_INFINITY) return Spelling.word;
  out[index] = (1 - 2 * +(sign === Byte.minus)) * value;
  if (point >= 0 || position < end || sign === Byte.plus) return Spelling.decimal;
  if (bytes[first] === Byte.zero && end - start > 1)
    return sign === Byte.minus ? Spelling.decimal : Spelling.identifier;
  return lowDigits === 0 || String(value) === textOf(bytes, first, end) ? Spelling.integer : Spelling.identifier;
}

/**
 * Says what the text is, and unless it is a word stores its value in `out[index]`, which allocates nothing.
 * Short plain decimals are read here, in 32-bit integers and with no branch on the sign, which cannot be predicted.
 */
export function scanNumber(bytes: Uint8Array, start: number, end: number, out: Float64Array, index: number): Spelling {
  const negative = +(bytes[start] === Byte.minus);
  const first = start + negative;
  if (bytes[first] > Byte.nine) return scanInfinity(bytes, start, end, out, index);
  if (end - first > 9) return scanAny(bytes, start, end, out, index);
  let digits = 0;
  let point = -1;
  for (let position = first; position < end; position++) {
    const digit = bytes[position] - Byte.zero;
    if (digit >>> 0 <= 9) digits = (Math.imul(digits, 10) + digit) | 0;
    else if (digit === Byte.point - Byte.zero && point < 0) point = position;
    else return scanAny(bytes, start, end, out, index);
  }
  if (point >= 0) {
    out[index] = (1 - 2 * negative) * (digits / POWERS_OF_TEN[end - point - 1]);
    return end - first > 1 ? Spelling.decimal : Spelling.word;
  }
  if (end <= first) return Spelling.word;
  if (end - start > 1 && bytes[first] === Byte.zero) return scanAny(bytes, start, end, out, index);
  out[index] = (1 - 2 * negative) * digits;
  return Spelling.integer;
}

const encoder = new TextEncoder();
const scratch = new Float64Array(1);

/** `scanNumber` for a string, which may have spaces round it. The value of a word is NaN. */
export function readNumber(text: string): { spelling: Spelling; value: number } {
  const trimmed = text.trim();
  if (!/^[-+.\di]/i.test(trimmed)) return { spelling: Spelling.word, value: Number.NaN };
  const bytes = encoder.encode(trimmed);
  const spelling = scanNumber(bytes, 0, bytes.length, scratch, 0);
  return { spelling, value: spelling === Spelling.word ? Number.NaN : scratch[0] };
}

/**
 * Reads decimal numbers from bytes, correctly rounded.
 *
 * Up to 15 digits, the digits and the power of ten are exact doubles, so one division rounds correctly (Clinger 1990).
 * Longer numbers are divided in twice the precision (Dekker 1971); the few that then lie too near the middle of two
 * doubles to call, and those with large exponents, go to the engine's own parser.
 */

/** What a cell's text is. An `integer` is spelled as `String` would spell it; an `identifier` is digits that are not. */
export const Spelling = { word: 0, integer: 1, decimal: 2, identifier: 3 } as const;
export type Spelling = (typeof Spelling)[keyof typeof Spelling];

const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_E = 101;
const LOWER_I = 105;
const LOWER_CASE_BIT = 32;
const EXACT_DIGITS = 15;
const EXACT_POWER = 22;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_POWER + 1 }, (_, power) => Number(`1e${power}`));
const SPLITTER = 2 ** 27 + 1;
/** A generous bound on the relative error of the long division. */
const LONG_DIVISION_ERROR = 1e-27;

const latin1 = new TextDecoder('latin1');

/** The exact `a * b - product`, where `product` is `a * b` rounded. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** The digits between `start` and `end`, less any point, over 10^`scale`; NaN if the rounding is in doubt. */
function longDecimal(bytes: Uint8Array, start: number, end: number, scale: number): number {
  let high = 0;
  let low = 0;
  let lowDigits = 0;
  for (let position = start; position < end; position++) {
    const digit = bytes[position] - ZERO;
    if (digit < 0) continue;
    if (high < 1e14) high = high * 10 + digit;
    else {
      low = low * 10 + digit;
      lowDigits++;
    }
  }
  if (lowDigits > EXACT_DIGITS || scale < 0 || scale > EXACT_POWER) return Number.NaN;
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
  let position = start + (sign === MINUS || sign === PLUS ? 2 : 1);
  if ((bytes[start] | LOWER_CASE_BIT) !== LOWER_E || position >= end) return Number.NaN;
  let exponent = 0;
  for (; position < end; position++) {
    const digit = bytes[position] - ZERO;
    if (digit < 0 || digit > 9) return Number.NaN;
    exponent = exponent * 10 + digit;
  }
  return sign === MINUS ? -exponent : exponent;
}

function scanInfinity(bytes: Uint8Array, start: number, end: number, out: Float64Array, index: number): Spelling {
  if (!/^[+-]?inf(inity)?$/i.test(latin1.decode(bytes.subarray(start, end)))) return Spelling.word;
  out[index] = bytes[start] === MINUS ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  return Spelling.decimal;
}

/** Says what the text is, and unless it is a word stores its value in `out[index]`, which allocates nothing. */
export function scanNumber(bytes: Uint8Array, start: number, end: number, out: Float64Array, index: number): Spelling {
  const sign = bytes[start];
  const first = sign === MINUS || sign === PLUS ? start + 1 : start;
  let position = first;
  let point = -1;
  let value = 0;
  for (; position < end; position++) {
    const byte = bytes[position];
    if (byte >= ZERO && byte <= ZERO + 9) value = value * 10 + (byte - ZERO);
    else if (byte === POINT && point < 0) point = position;
    else break;
  }
  const digits = position - first - (point < 0 ? 0 : 1);
  if (digits <= 0) {
    return (bytes[first] | LOWER_CASE_BIT) === LOWER_I ? scanInfinity(bytes, start, end, out, index) : Spelling.word;
  }
  let scale = point < 0 ? 0 : position - point - 1;
  if (position < end) {
    scale -= exponentOf(bytes, position, end);
    if (Number.isNaN(scale)) return Spelling.word;
  }
  if (digits <= EXACT_DIGITS && scale >= -EXACT_POWER && scale <= EXACT_POWER) {
    value = scale < 0 ? value * POWERS_OF_TEN[-scale] : value / POWERS_OF_TEN[scale];
  } else {
    value = longDecimal(bytes, first, position, scale);
    if (Number.isNaN(value)) value = Number(latin1.decode(bytes.subarray(first, end)));
    if (value === Number.POSITIVE_INFINITY) return Spelling.word;
  }
  out[index] = sign === MINUS ? -value : value;
  if (point >= 0 || position < end || sign === PLUS) return Spelling.decimal;
  if (bytes[first] === ZERO && end - start > 1) return sign === MINUS ? Spelling.decimal : Spelling.identifier;
  if (digits <= EXACT_DIGITS || String(value) === latin1.decode(bytes.subarray(first, end))) return Spelling.integer;
  return Spelling.identifier;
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

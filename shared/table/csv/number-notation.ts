/** Numbers as people write them: with a decimal point or comma, grouped thousands, and percent or currency signs. */
import { Byte } from './byte.js';
import type { Notation, Reading } from './notation.js';
import { readNumber, Spelling, scanNumber } from './number.js';

export const POINT = 0;
export const COMMA = 1;

const LONGEST = 48;
const UNIT = String.raw`%|(?:US|[ACR])?\p{Sc}|USD|EUR|GBP|CHF`;
const PARTS = new RegExp(
  String.raw`^([-+]?)(?:(${UNIT}) ?)?([-+]?)([\d.,](?:[\d.,' ]*[\d.,])?)([eE][-+]?\d+)?(?: ?(${UNIT}))?$`,
  'u',
);

/** Groups of three digits, or India's groups of two before the last three. */
function digitsPattern(decimal: string, group: string): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}([${group}' ])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}(?!,)`;
  return new RegExp(String.raw`^(\d*|${grouped})(?:[${decimal}](\d+))?$`);
}

const DIGITS = [digitsPattern('.', ','), digitsPattern(',', '.')];

function readDressed(text: string): Reading | undefined {
  const narrow = text.replace(/[\uff01-\uff5e]/g, (fullWidth) => fullWidth.normalize('NFKC'));
  const plain = narrow.replace(/[−–]/g, '-').replace(/\s/g, ' ').replaceAll('’', "'");
  // Accountants put a loss in brackets. Without a unit or separator, (1) is more likely a label.
  const parts = PARTS.exec(plain.replace(/^\((?!\d+\))(.*)\)$/, '-$1'));
  if (!parts) return undefined;
  const [, outerSign, before = '', innerSign, digits, exponent = '', after = ''] = parts;
  if ((outerSign && innerSign) || (before && after)) return undefined;
  const [point, comma] = DIGITS.map((pattern, side) => {
    const [, whole, , fraction = '0'] = pattern.exec(digits) ?? [];
    if (whole === undefined || (side === COMMA && whole.includes(','))) return Number.NaN;
    return Number(`${outerSign}${innerSign}${whole.replace(/\D/g, '')}.${fraction}${exponent}`);
  });
  if (!Number.isFinite(point) && !Number.isFinite(comma)) return undefined;
  return { values: [point, comma], unit: before || after };
}

export const NUMBERS: Notation = {
  noun: 'number',
  flags: ['--decimal point', '--decimal comma'],
  show: String,
  read(text: string): Reading | undefined {
    const { spelling, value } = readNumber(text);
    if (spelling === Spelling.word) return text.length > LONGEST ? undefined : readDressed(text.trim());
    if (!text.includes('.')) return { values: [value, value], unit: '' };
    const grouped = /^[-+]?[1-9]\d{0,2}\.\d{3}$/.test(text.trim());
    return { values: [value, grouped ? Number(text.replace('.', '')) : Number.NaN], unit: '' };
  },
};

/** Which convention a plain number proves: none without a point, and `either` if the point may group thousands. */
export function pointIn(bytes: Uint8Array, start: number, end: number): 'none' | 'either' | 'decimal' {
  const first = bytes[start] === Byte.minus || bytes[start] === Byte.plus ? start + 1 : start;
  let point = first;
  while (point < end && bytes[point] !== Byte.point) point++;
  if (point === end) return 'none';
  return end - point === 4 && point > first && point - first <= 3 && bytes[first] !== Byte.zero ? 'either' : 'decimal';
}

const swapped = new Uint8Array(LONGEST);

/** `scanNumber` for a decimal comma. */
export function scanCommaNumber(
  bytes: Uint8Array,
  start: number,
  end: number,
  out: Float64Array,
  index: number,
): Spelling {
  if (end - start > LONGEST) return Spelling.word;
  for (let position = start; position < end; position++) {
    const byte = bytes[position];
    if (byte === Byte.point) return Spelling.word;
    swapped[position - start] = byte === Byte.comma ? Byte.point : byte;
  }
  return scanNumber(swapped, 0, end - start, out, index);
}

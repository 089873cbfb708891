/** Decides, from its distinct spellings, what a column with text in it is: a factor, numbers or dates. */
import { type ColumnSpec, isDeclaredFactor } from './column-spec.js';
import { Converter } from './converter.js';
import type { Convention, Reading } from './notation.js';
import { readNumber, Spelling } from './number.js';
import type { Entry, TextCells } from './text-cells.js';

/** A column that holds numbers or dates, with the reading of each entry. A gap and a stray word have none. */
export interface Survey {
  readonly converter: Converter;
  readonly readings: readonly (Reading | undefined)[];
}

function cellsOf(entries: readonly Entry[]): number {
  return entries.reduce((sum, entry) => sum + entry.count, 0);
}

/** Whether the words look like slips or unknown marks of a gap, and not like categories beside the values. */
function areStray(words: readonly Entry[], values: readonly Entry[]): boolean {
  const [wordCells, valueCells] = [cellsOf(words), cellsOf(values)];
  return (wordCells === 1 && valueCells >= 2) || valueCells >= 10 * wordCells || values.length >= 5 * words.length;
}

/** Whole numbers that would not be written back as they were typed, and no decimals beside them. */
function areIdentifiers(entries: readonly Entry[]): boolean {
  const spellings = new Set(entries.map(({ text }) => readNumber(text).spelling));
  return spellings.has(Spelling.identifier) && !spellings.has(Spelling.decimal);
}

function surveyAs(spec: ColumnSpec, convention: Convention, entries: readonly Entry[]): Survey | undefined {
  const isGap = entries.map(({ text }) => spec.gaps.hasText(text));
  const readings = entries.map(({ text }, code) => (isGap[code] ? undefined : convention.notation.read(text)));
  if (!spec.declared) {
    const values = entries.filter((_, code) => readings[code]);
    const words = entries.filter((_, code) => !readings[code] && !isGap[code]);
    if ((words.length > 0 && !areStray(words, values)) || areIdentifiers(values)) return undefined;
  }
  const converter = new Converter(spec, convention);
  readings.forEach((reading, code) => {
    if (reading) converter.witness(entries[code].text, entries[code].line, reading);
  });
  return { converter, readings };
}

/** Undefined for a factor. It refuses nothing, since other columns may yet give evidence. */
export function survey(spec: ColumnSpec, { entries }: TextCells): Survey | undefined {
  if (isDeclaredFactor(spec)) return undefined;
  if (spec.declared) return surveyAs(spec, spec.declared === 'number' ? spec.numbers : spec.dates, entries);
  return surveyAs(spec, spec.numbers, entries) ?? surveyAs(spec, spec.dates, entries);
}

export function convertCells(spec: ColumnSpec, { entries, codes }: TextCells, found: Survey): Float64Array {
  const valueOfCode = entries.map(({ text, line }, code) =>
    spec.gaps.hasText(text) ? Number.NaN : found.converter.convert(text, line, found.readings[code]),
  );
  const joined = codes.join();
  const values = new Float64Array(joined.length);
  for (let row = 0; row < values.length; row++) values[row] = valueOfCode[joined[row]];
  return values;
}

/** Decides, from its distinct spellings, what a column with text in it is: a factor, numbers after all, or in doubt. */
import { quote } from '../../wording.js';
import { type Column, type FactorColumn, factorColumn, numberColumn } from '../table.js';
import type { Gaps } from './gaps.js';
import { readNumber, Spelling } from './number.js';
import type { Entry, TextCells } from './text-cells.js';

/** What is known of a column before its cells are read. */
export interface ColumnSpec {
  readonly name: string;
  readonly declared: Column['type'] | undefined;
  readonly gaps: Gaps;
  refuse(line: number, problem: string): Error;
}

/** Digits with a decimal comma, grouped thousands, a percent or currency sign, or a typographic minus. */
const DRESSED_NUMBER =
  /^(?=.*[,%$€£¥−'’\s(])\(?[-+−]?[$€£¥]?\s?[-−]?\.?\d(?:[\d.,'’]|\s(?=\d))*(?:e[-+]?\d+)?\s?[%$€£¥]?\)?$/i;
const LONGEST_SHOWN = 40;

function isDressedNumber(text: string): boolean {
  return text.length <= LONGEST_SHOWN && DRESSED_NUMBER.test(text.trim());
}

/** Why a word cannot stand among numbers, and what settles it. */
export function wordProblem({ name, declared }: ColumnSpec, word: string): string {
  const shown = quote(word.length > LONGEST_SHOWN ? `${word.slice(0, LONGEST_SHOWN)}…` : word);
  const asFactor = declared ? '' : `; if the column holds categories, pass --types ${quote(`${name}=factor`)}`;
  return isDressedNumber(word)
    ? `${shown} is not a plain number; write it with a decimal point and no separators or units${asFactor}`
    : `${shown} is not a number; correct it, or pass --na ${shown} if it marks a gap${asFactor}`;
}

function cellsOf(entries: readonly Entry[]): number {
  return entries.reduce((sum, entry) => sum + entry.count, 0);
}

/** Whether the words look like slips or unknown marks of a gap, and not like categories beside the numbers. */
function areStray(words: readonly Entry[], numbers: readonly Entry[]): boolean {
  const [wordCells, numberCells] = [cellsOf(words), cellsOf(numbers)];
  return (wordCells === 1 && numberCells >= 2) || numberCells >= 10 * wordCells || numbers.length >= 5 * words.length;
}

/**
 * A gap's spelling in quotes is text where the column also has bare cells, since its writer then quoted it on purpose.
 * That is how R, and Lacuna, tell the level "NA" from a gap.
 */
function asFactor({ name, gaps }: ColumnSpec, { entries, codes: blocks }: TextCells): FactorColumn {
  const quotesOnPurpose = entries.some((entry) => !entry.quoted && entry.text !== '');
  const texts = entries.map(({ text, quoted }) => {
    const literal = quoted && quotesOnPurpose && text !== '' && !gaps.wasAdded(text);
    return literal || !gaps.hasText(text) ? text : null;
  });
  const { levels, codes: levelOf } = factorColumn(name, texts);
  const codes = blocks.join();
  for (let row = 0; row < codes.length; row++) codes[row] = levelOf[codes[row]];
  return { type: 'factor', name, levels, codes };
}

function asNumbers({ name, gaps }: ColumnSpec, { entries, codes }: TextCells): Column {
  const valueOfCode = entries.map(({ text }) => (gaps.hasText(text) ? Number.NaN : readNumber(text).value));
  return numberColumn(
    name,
    Float64Array.from(codes.join(), (code) => valueOfCode[code]),
  );
}

export function settle(spec: ColumnSpec, cells: TextCells): Column {
  if (spec.declared === 'factor') return asFactor(spec, cells);
  const filled = cells.entries.filter((entry) => !spec.gaps.hasText(entry.text));
  const spellings = filled.map((entry) => readNumber(entry.text).spelling);
  const words = filled.filter((_, i) => spellings[i] === Spelling.word);
  const identifiers = spellings.includes(Spelling.identifier) && !spellings.includes(Spelling.decimal);
  if (words.length === 0) return identifiers ? asFactor(spec, cells) : asNumbers(spec, cells);
  const numbers = filled.filter((_, i) => spellings[i] !== Spelling.word);
  if ((!identifiers && areStray(words, numbers)) || words.every((entry) => isDressedNumber(entry.text))) {
    throw spec.refuse(words[0].line, wordProblem(spec, words[0].text));
  }
  return asFactor(spec, cells);
}

/** What is known of a column before its cells are read, and the words in which a cell is refused. */
import { quote } from '../../wording.js';
import { type ColumnType, columnEntry, declaredType, typeOfEntry } from '../column-type.js';
import type { ParseOptions } from '../read-options.js';
import type { Table } from '../table.js';
import { DATES, DAY_FIRST, MONTH_FIRST } from './date-notation.js';
import { Gaps } from './gaps.js';
import { Convention, type Notation } from './notation.js';
import { COMMA, NUMBERS, POINT } from './number-notation.js';

/** What the columns of one file share. */
export interface FileSpec {
  readonly gaps: Gaps;
  readonly numbers: Convention;
  readonly dates: Convention;
  /** Whether 1.234 needs evidence, as it does where semicolons suggest decimal commas. */
  readonly doubtsPoint: boolean;
  readonly levelCase: ParseOptions['levelCase'];
  readonly asWritten: boolean;
}

export interface ColumnSpec extends FileSpec {
  readonly name: string;
  readonly declared: ColumnType | undefined;
  refuse(line: number, problem: string): Error;
}

const LONGEST_SHOWN = 40;

export function fileSpec({ na, decimal, dates, levelCase, asWritten }: ParseOptions, delimiter?: string): FileSpec {
  return {
    gaps: new Gaps(na),
    numbers: new Convention(NUMBERS, decimal && (decimal === 'point' ? POINT : COMMA)),
    dates: new Convention(DATES, dates && (dates === 'dmy' ? DAY_FIRST : MONTH_FIRST)),
    doubtsPoint: delimiter === ';' && !decimal,
    levelCase: asWritten ? 'keep' : levelCase,
    asWritten: asWritten === true,
  };
}

/** The types that the options give, over the factors and dates of the job's main table, `like`. */
export function declaredTypes({ types = {} }: ParseOptions, like?: Table): Map<string, ColumnType> {
  const inherited = (like?.columns ?? [])
    .map((column) => [column.name, typeOfEntry(columnEntry(column))] as const)
    .filter(([, type]) => type !== 'number');
  return new Map([...inherited, ...Object.entries(types).map(([name, type]) => [name, declaredType(type)] as const)]);
}

export function isDeclaredFactor({ declared }: ColumnSpec): boolean {
  return declared === 'factor' || typeof declared === 'object';
}

export function shownCell(text: string): string {
  return quote(text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);
}

/** The last remedy of a message. */
export function orAsFactor({ name, declared }: ColumnSpec): string {
  return declared ? '' : `; if the column holds categories, pass --types ${quote(`${name}=factor`)}`;
}

/** Why a word cannot stand among numbers or dates, and what settles it. */
export function wordProblem(spec: ColumnSpec, { noun }: Notation, word: string): string {
  const shown = shownCell(word);
  return `${shown} is not a ${noun}; correct it, or pass --na ${shown} if it marks a gap${orAsFactor(spec)}`;
}

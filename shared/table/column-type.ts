/** The type of a column as users declare it, and as `result.json` records it. */
import type { Column, DateFormat } from './table.js';

/** A list holds the levels of an ordered factor, lowest first. */
export type ColumnType = Column['type'] | DateFormat | string[];

/** What CSV cannot say of a column. */
export interface ColumnEntry {
  readonly name: string;
  readonly type: Column['type'];
  readonly format?: DateFormat;
  readonly ordered?: true;
  /** Of an ordered factor only. */
  readonly levels?: readonly string[];
}

export const TYPE_NAMES = ['number', 'factor', 'date', 'datetime'] as const;

export function columnEntry(column: Column): ColumnEntry {
  const { name, type } = column;
  if (column.type === 'number') return column.format ? { name, type, format: column.format } : { name, type };
  return column.ordered ? { name, type, ordered: true, levels: column.levels } : { name, type };
}

export function typeOfEntry({ type, format, levels }: ColumnEntry): ColumnType {
  return levels?.slice() ?? format ?? type;
}

/** Ordered levels are given as a list, or as `low<mid<high`. */
export function declaredType(given: string | readonly (string | number)[]): ColumnType {
  if (typeof given !== 'string') return given.map(String);
  return TYPE_NAMES.find((name) => name === given) ?? given.split('<').map((level) => level.trim());
}

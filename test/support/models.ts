/** A small simulated table with a column for each kind of response, and R's answers on it. */
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { readTable } from '../../shared/table/read.js';
import { type Column, makeTable, numberColumn } from '../../shared/table/table.js';

const FOLDER = 'test/shared/methods/models/fixtures';

export const data = await readTable(`${FOLDER}/data.csv`);

/** Each file's `source` holds the commands that made it. */
export const referenceCases = (name: string): any[] => JSON.parse(readFileSync(`${FOLDER}/${name}.json`, 'utf8')).cases;

export const valuesOf = (name: string) =>
  (data.columns.find((column) => column.name === name) as any).values as Float64Array;

export const derived = (name: string, from: string, change: (value: number, row: number) => number) =>
  numberColumn(name, valuesOf(from).map(change));

/** The table with these columns added, or put in place of those with the same names. */
export function dataWith(...columns: Column[]) {
  return makeTable([...data.columns.filter(({ name }) => !columns.some((column) => column.name === name)), ...columns]);
}

export function expectRelative(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number) {
  expect(actual.length).toBe(expected.length);
  for (let i = 0; i < expected.length; i++) {
    const bound = tolerance * Math.abs(expected[i]);
    expect(Math.abs(actual[i] - expected[i]), `${actual[i]} against ${expected[i]}`).toBeLessThanOrEqual(bound);
  }
}

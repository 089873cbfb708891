/** From a table's columns to a matrix of predictors, and from its factors to indicator columns. */
import { InputError } from '../../errors.js';
import { columnOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { type Column, cellAt, columnNamed, gapCount, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import type { FitContext } from '../learners/learner.js';
import { levelCounts } from '../usable-columns.js';

/** A predictor as the training rows had it. */
export interface Predictor {
  readonly name: string;
  /** Empty for numbers. */
  readonly levels: readonly string[];
  /** Whether a training row has each level. */
  readonly seen: readonly boolean[];
  /** Whether no training row has a value. The predictor is then 0 in every row. */
  readonly empty: boolean;
  /** The first level with an indicator: 1 if the first is the reference, else 0. */
  readonly firstIndicator: number;
}

/** Without a reference level, a factor of more than two levels has an indicator for each, so all are equally far apart. */
export function describePredictors({ columns, rowCount }: Table, referenceLevel: boolean): Predictor[] {
  return columns.map((column) => {
    const levels = column.type === 'factor' ? column.levels : [];
    return {
      name: column.name,
      levels,
      seen: column.type === 'factor' ? Array.from(levelCounts(column), (count) => count > 0) : [],
      empty: gapCount(column) === rowCount,
      firstIndicator: referenceLevel || levels.length <= 2 ? 1 : 0,
    };
  });
}

/** Refuses a column of new data that cannot stand for a predictor of numbers. */
export function checkNumbers(column: Column, rowCount: number): void {
  for (let row = 0; row < rowCount; row++) {
    const cell = cellAt(column, row);
    if (cell === null || Number.isFinite(cell)) continue;
    const place = `predict: row ${row + 1}, column ${quote(column.name)}`;
    throw new InputError(`${place}: ${quote(String(cell))} is not a finite number; correct it or make it a gap`);
  }
}

/** Writes each row's level, or NaN, and says whether any level was unseen. */
function codeLevels({ levels, seen }: Predictor, column: Column, into: Float64Array): boolean {
  const known = new Map(levels.flatMap((level, code) => (seen[code] ? [[level, code] as const] : [])));
  let unseen = false;
  for (let row = 0; row < into.length; row++) {
    const cell = cellAt(column, row);
    into[row] = cell === null ? Number.NaN : (known.get(String(cell)) ?? Number.NaN);
    unseen ||= cell !== null && Number.isNaN(into[row]);
  }
  return unseen;
}

/** Finds the columns by name. A factor's cell is the index of its level; a gap or an unseen level is NaN. */
export function codePredictors(predictors: readonly Predictor[], table: Table, warn: FitContext['warn']): Matrix {
  const x = makeMatrix(table.rowCount, predictors.length);
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  for (const [j, predictor] of predictors.entries()) {
    const { name, levels, empty } = predictor;
    const column = byName.get(name) ?? columnNamed(table, name, 'predict');
    if (empty) warn(`Column ${quote(name)} was left out of a fit whose training rows have no value in it.`);
    else if (levels.length > 0) {
      const unseen = codeLevels(predictor, column, columnOf(x, j));
      if (unseen) warn(`Levels of ${quote(name)} that the training rows lack were treated as gaps.`);
    } else if (column.type === 'number') columnOf(x, j).set(column.values);
    else {
      checkNumbers(column, table.rowCount);
      columnOf(x, j).fill(Number.NaN);
    }
  }
  return x;
}

/** As R names them: `age`, `sexmale`. */
export function featureNames(predictors: readonly Predictor[]): string[] {
  return predictors.flatMap(({ name, levels, firstIndicator }) =>
    levels.length === 0 ? [name] : levels.slice(firstIndicator).map((level) => name + level),
  );
}

export function withIndicators(predictors: readonly Predictor[], x: Matrix): Matrix {
  if (predictors.every(({ levels }) => levels.length === 0)) return x;
  const features = makeMatrix(x.rows, featureNames(predictors).length);
  let next = 0;
  for (const [j, { levels, firstIndicator }] of predictors.entries()) {
    const cells = columnOf(x, j);
    if (levels.length === 0) columnOf(features, next++).set(cells);
    for (let level = firstIndicator; level < levels.length; level++) {
      const indicator = columnOf(features, next++);
      for (let row = 0; row < x.rows; row++) indicator[row] = Number(cells[row] === level);
    }
  }
  return features;
}

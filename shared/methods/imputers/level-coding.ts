/** Factors as 0/1 columns, called features here, for methods that work on numbers. A gap is a gap in all its features. */
import { columnOf, entry, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { quote } from '../../wording.js';
import type { FitContext } from '../learners/learner.js';
import { gapCells, pathOf, withValues } from './cells.js';
import type { Cells, Imputer, Incomplete } from './imputer.js';
import { levelsByFrequency } from './mean.js';

/** Bounds the width of the coded matrix. A rarer level is zero in every feature. */
const MOST_LEVELS = 50;

/** A column's features: `width` of them from `start`, one for each of `levels`. A number has no levels and one feature. */
export interface ColumnCoding {
  readonly start: number;
  readonly width: number;
  readonly levels: readonly number[];
}

export type Coding = readonly ColumnCoding[];

export function codingOf({ x, levels, names }: Incomplete, warn?: FitContext['warn']): Coding {
  let start = 0;
  return levels.map((count, column) => {
    const found = count > 0 ? levelsByFrequency(columnOf(x, column), count) : [];
    if (found.length > MOST_LEVELS) {
      warn?.(`Only the ${MOST_LEVELS} most frequent levels of ${quote(names[column])} are used or imputed.`);
    }
    const width = Math.max(1, Math.min(found.length, MOST_LEVELS));
    start += width;
    return { start: start - width, width, levels: found.slice(0, width) };
  });
}

export function encodeLevels(coding: Coding, x: Matrix): Matrix {
  const coded = makeMatrix(
    x.rows,
    coding.reduce((sum, { width }) => sum + width, 0),
  );
  coding.forEach(({ start, levels }, column) => {
    const values = columnOf(x, column);
    if (levels.length === 0) columnOf(coded, start).set(values);
    levels.forEach((level, place) => {
      columnOf(coded, start + place).set(values.map((code) => (Number.isNaN(code) ? code : Number(code === level))));
    });
  });
  return coded;
}

/** A number itself, or the level with the highest score. */
function decodeCell({ levels }: ColumnCoding, score: (place: number) => number): number {
  if (levels.length === 0) return score(0);
  let best = 0;
  for (let place = 1; place < levels.length; place++) if (score(place) > score(best)) best = place;
  return levels[best];
}

/** A copy of `x` with its gaps filled from the completed features. */
export function decodeLevels(coding: Coding, x: Matrix, completed: Matrix): Matrix {
  const cells = gapCells(x);
  const values = Float64Array.from(cells.rows, (row, i) => {
    const column = coding[cells.columns[i]];
    return decodeCell(column, (place) => entry(completed, row, column.start + place));
  });
  return withValues(x, cells, values);
}

function encodeData(coding: Coding, { x, names }: Incomplete): Incomplete {
  const repeated = coding.flatMap(({ width }, column) => new Array<string>(width).fill(names[column]));
  return { x: encodeLevels(coding, x), levels: repeated.map(() => 0), names: repeated };
}

function encodeCells(coding: Coding, cells: Cells): Cells {
  const [rows, columns]: number[][] = [[], []];
  cells.columns.forEach((column, i) => {
    for (let place = 0; place < coding[column].width; place++) {
      rows.push(cells.rows[i]);
      columns.push(coding[column].start + place);
    }
  });
  return { rows: Int32Array.from(rows), columns: Int32Array.from(columns) };
}

function decodeValues(coding: Coding, cells: Cells, scores: Float64Array): Float64Array {
  let next = 0;
  return Float64Array.from(cells.columns, (column) => {
    const first = next;
    next += coding[column].width;
    return decodeCell(coding[column], (place) => scores[first + place]);
  });
}

interface CodedModel {
  readonly coding: Coding;
  readonly model: unknown;
}

/** Lets a method for numbers take factors too. */
export function withFactors(imputer: Imputer): Imputer<CodedModel> {
  const path = pathOf(imputer);
  return {
    ...imputer,
    numbersOnly: false,
    defaults: (data, given) => imputer.defaults(encodeData(codingOf(data), data), given),
    fit(data, point, context): CodedModel {
      const coding = codingOf(data, context.warn);
      return { coding, model: imputer.fit(encodeData(coding, data), point, context) };
    },
    apply: ({ coding, model }, x, context) =>
      decodeLevels(coding, x, imputer.apply(model, encodeLevels(coding, x), context)),
    path: {
      ...path,
      predict(data, points, cells, context, emit): void {
        if (data.levels.every((count) => count === 0)) {
          path.predict(data, points, cells, context, emit);
          return;
        }
        const coding = codingOf(data, context.warn);
        path.predict(encodeData(coding, data), points, encodeCells(coding, cells), context, (point, scores) =>
          emit(point, scores instanceof Error ? scores : decodeValues(coding, cells, scores)),
        );
      },
    },
  };
}

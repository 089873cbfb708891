/** What GPLVM, t-SNE and UMAP share. Each takes principal scores, one row for each point and the largest component first. */
import { columnOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { addScaled, dot, mean } from '../../numerics/vector.js';

export interface Layout {
  /** One row for each row of the scores, centred. */
  readonly points: Matrix;
  /** The method's own objective, at the end. */
  readonly loss: number;
  readonly iterations: number;
}

/** As a share of the first axis' spread. It parts equal rows, and fills the axes that the scores lack. */
const JITTER = 1e-3;

export function centred(matrix: Matrix): Matrix {
  const result = makeMatrix(matrix.rows, matrix.columns, matrix.data.slice());
  for (let j = 0; j < matrix.columns; j++) {
    const column = columnOf(result, j);
    const centre = mean(column);
    for (let i = 0; i < column.length; i++) column[i] -= centre;
  }
  return result;
}

/** The leading scores, scaled so that the first has the standard deviation `spread`, and jittered. */
export function principalStart(scores: Matrix, dimensions: number, spread: number, random: Random): Matrix {
  const leading = makeMatrix(scores.rows, dimensions);
  leading.data.set(scores.data.subarray(0, leading.data.length));
  const start = centred(leading);
  const deviation = Math.sqrt(dot(columnOf(start, 0), columnOf(start, 0)) / scores.rows);
  const data = start.data.map((value) => (deviation > 0 ? (spread * value) / deviation : 0));
  addScaled(data, JITTER * spread, random.normals(data.length));
  return makeMatrix(scores.rows, dimensions, data);
}

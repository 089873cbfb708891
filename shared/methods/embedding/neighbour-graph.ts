/**
 * The exact nearest neighbours of every row, and weighted graphs on them. Scores can have as many columns as rows, so
 * the squared distances come from tiles of products, as ‖x‖² + ‖y‖² − 2xᵀy.
 */
import { columnOf, entry, type Matrix, makeMatrix, transpose } from '../../numerics/matrix.js';
import type { Edges } from '../../numerics/pair-forces.js';
import { multiply } from '../../numerics/product.js';
import { withScratch } from '../../numerics/scratch.js';
import { dot } from '../../numerics/vector.js';
import { Shortlist } from '../neighbours/shortlist.js';
import { centred } from './layout.js';

/** Nearest first, without the row itself. */
export interface Nearest {
  readonly rows: Int32Array;
  readonly squares: Float64Array;
}

const TILE = 256;
/** A squared distance below this share of the squared lengths is rounding, and the rows are equal. */
const ROUNDING = 1e-12;
const BISECTIONS = 100;

/** `count` is less than the number of rows. */
export function nearestRows(x: Matrix, count: number): Nearest[] {
  const lists = Array.from({ length: x.rows }, () => new Shortlist(count));
  if (count === 0) return lists.map(({ rows, keys }) => ({ rows, squares: keys }));
  withScratch((scratch) => {
    const points = makeMatrix(x.columns, x.rows, scratch.copy(transpose(centred(x)).data));
    const lengths = Float64Array.from(lists, (_, i) => dot(columnOf(points, i), columnOf(points, i)));
    const tileAt = (first: number): Matrix => {
      const size = Math.min(TILE, x.rows - first);
      return makeMatrix(x.columns, size, points.data.subarray(first * x.columns, (first + size) * x.columns));
    };
    for (let across = 0; across < x.rows; across += TILE) {
      for (let down = 0; down <= across; down += TILE) {
        const products = multiply(tileAt(down), tileAt(across), { transposeA: true });
        for (let j = across; j < across + products.columns; j++) {
          for (let i = down; i < Math.min(j, down + TILE); i++) {
            const both = lengths[i] + lengths[j];
            const rough = both - 2 * entry(products, i - down, j - across);
            const square = rough > ROUNDING * both ? rough : 0;
            if (square <= lists[i].limit) lists[i].offer(j, square);
            if (square <= lists[j].limit) lists[j].offer(i, square);
          }
        }
      }
    }
  });
  return lists.map(({ rows, keys }) => ({ rows, squares: keys }));
}

/**
 * exp(−β · excess), where the excess is a distance less `nearest`, at the β that brings `measure` to `target`.
 * The measure must fall as β grows. If ties put the target out of reach, the weights are the limit.
 */
export function calibratedWeights(
  distances: Float64Array,
  nearest: number,
  measure: (weights: Float64Array) => number,
  target: number,
): Float64Array {
  const range = distances[distances.length - 1] - nearest;
  const weights = new Float64Array(distances.length).fill(1);
  if (!(range > 0)) return weights;
  let [low, high, beta] = [0, Number.POSITIVE_INFINITY, 1];
  for (let step = 0; step < BISECTIONS; step++) {
    for (let k = 0; k < weights.length; k++)
      weights[k] = Math.exp((-beta * Math.max(0, distances[k] - nearest)) / range);
    const surplus = measure(weights) - target;
    if (Math.abs(surplus) < 1e-7) break;
    if (surplus > 0) low = beta;
    else high = beta;
    beta = high === Number.POSITIVE_INFINITY ? 2 * beta : (low + high) / 2;
  }
  return weights;
}

/** Joins the weights that two rows give each other, with 0 from a row that has not the other among its nearest. */
export function symmetricEdges(
  nearest: readonly Nearest[],
  directed: readonly Float64Array[],
  join: (there: number, back: number) => number,
): Edges {
  const [from, to, weights]: number[][] = [[], [], []];
  nearest.forEach(({ rows }, i) => {
    rows.forEach((j, place) => {
      const back = nearest[j].rows.indexOf(i);
      const weight = join(directed[i][place], back < 0 ? 0 : directed[j][back]);
      if ((back >= 0 && j < i) || weight === 0) return;
      from.push(i);
      to.push(j);
      weights.push(weight);
    });
  });
  return { from: Int32Array.from(from), to: Int32Array.from(to), weights: Float64Array.from(weights) };
}

/**
 * The mean negative log likelihood of classes whose probabilities are the softmax of linear scores. Of two classes the
 * first scores zero, which is logistic regression. Of more, each has its own coefficients, so that the penalty favours
 * none. β holds an intercept and slopes for each scored class in turn.
 */
import { columnOf, entry, type Matrix, makeMatrix, setBlock, setEntry } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import { type Scratch, withScratch } from '../../numerics/scratch.js';
import { addScaled, mean, sequence } from '../../numerics/vector.js';
import type { Design } from './design.js';
import type { Family } from './family.js';
import type { Evaluation } from './minimise.js';

/** Without a penalty, a fitted probability below this shows separation. */
const VANISHING = 1e-9;

export function withIntercept(x: Matrix, data: Float64Array = new Float64Array(x.rows * (x.columns + 1))): Matrix {
  data.fill(1, 0, x.rows).set(x.data, x.rows);
  return makeMatrix(x.rows, x.columns + 1, data);
}

/** Rows × classes, from one column of scores for two classes or else one for each. */
export function probabilitiesOf(scores: Matrix): Matrix {
  const result = makeMatrix(scores.rows, Math.max(2, scores.columns));
  setBlock(result, 0, result.columns - scores.columns, scores);
  for (let i = 0; i < result.rows; i++) {
    let [largest, total] = [Number.NEGATIVE_INFINITY, 0];
    for (let k = 0; k < result.columns; k++) largest = Math.max(largest, entry(result, i, k));
    for (let k = 0; k < result.columns; k++) {
      const odds = entry(result, i, k) === largest ? 1 : Math.exp(entry(result, i, k) - largest);
      setEntry(result, i, k, odds);
      total += odds;
    }
    for (let k = 0; k < result.columns; k++) setEntry(result, i, k, entry(result, i, k) / total);
  }
  return result;
}

function weigh(target: Float64Array, values: Float64Array, weights: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = values[i] * weights[i];
}

/** The block for classes k and l is Xᵀ diag(pₖ(δₖₗ − pₗ)) X / n, where `chances` holds p for the scored classes. */
function hessianOf(x: Matrix, chances: readonly Float64Array[], working: Int32Array): Matrix {
  return withScratch((scratch) => {
    const classOf = (j: number): number => Math.floor(j / x.columns);
    const weighted = (chosen: Int32Array, weights: (k: number) => Float64Array): Matrix => {
      const result = makeMatrix(x.rows, chosen.length, scratch.floats(x.rows * chosen.length));
      for (const [a, j] of chosen.entries())
        weigh(columnOf(result, a), columnOf(x, j % x.columns), weights(classOf(j)));
      return result;
    };
    const hessian =
      chances.length === 1
        ? makeMatrix(working.length, working.length)
        : crossProduct(
            weighted(working, (k) => chances[k]),
            { factor: -1 / x.rows },
          );
    let corner = 0;
    chances.forEach((chance, k) => {
      const own = working.filter((j) => classOf(j) === k);
      const roots = chance.map((p) => Math.sqrt(p * (1 - p)));
      const columns = weighted(own, () => roots);
      setBlock(hessian, corner, corner, crossProduct(columns, { factor: 1 / x.rows }));
      corner += own.length;
    });
    return hessian;
  });
}

/** `y` holds each of at least two classes, numbered from 0; `counts` says how often. */
export function classesFamily(design: Design, y: Float64Array, counts: readonly number[], scratch: Scratch): Family {
  const x = withIntercept(design.z, scratch.floats(y.length * (design.z.columns + 1)));
  const scored = Array.from(counts.length === 2 ? [1] : sequence(counts.length));
  const shaped = (beta: Float64Array): Matrix => makeMatrix(x.columns, scored.length, beta);
  const fitted = (beta: Float64Array): Matrix => probabilitiesOf(multiply(x, shaped(beta)));
  const forEachClass = (intercept: (k: number) => number, slopes: Float64Array): Float64Array =>
    Float64Array.from(scored.flatMap((k) => [intercept(k), ...slopes]));
  const indicators = scored.map((k) => y.map((label) => Number(label === k)));
  return {
    start: forEachClass((k) => Math.log(counts[k] / counts[0]), new Float64Array(design.z.columns)),
    scales: forEachClass(() => 1, design.spreads),
    size: 1,
    penalised: forEachClass(() => 0, new Float64Array(design.z.columns).fill(1)),
    evaluate(beta): Evaluation {
      const probabilities = fitted(beta);
      const chances = scored.map((k) => columnOf(probabilities, k));
      const errors = makeMatrix(x.rows, scored.length);
      chances.forEach((chance, k) => {
        columnOf(errors, k).set(chance);
        addScaled(columnOf(errors, k), -1, indicators[k]);
      });
      return {
        value: mean(y.map((label, i) => -Math.log(entry(probabilities, i, label)))),
        gradient: multiply(x, errors, { transposeA: true, factor: 1 / x.rows }).data,
        hessian: (working) => hessianOf(x, chances, working),
      };
    },
    coefficients(beta): Matrix {
      const blocks = scored.map((_, k) => columnOf(shaped(beta), k));
      const columns = blocks.map((block) => design.restore(block[0], block.subarray(1)));
      const shift = scored.length === 1 ? 0 : mean(columns.map((column) => column[0]));
      for (const column of columns) column[0] -= shift;
      return makeMatrix(columns[0].length, columns.length, Float64Array.from(columns.flatMap((column) => [...column])));
    },
    isSeparated: (beta) => fitted(beta).data.some((probability) => probability < VANISHING),
  };
}

/**
 * The eigenproblem of a tridiagonal matrix by Cuppen's divide and conquer: the matrix is two halves plus a term of
 * rank one, and the halves' eigenvectors are joined by a matrix product. All arrays lie in scratch memory.
 */
import { kernels } from './kernels.js';
import { columnOf, entry, identity, type Matrix, makeMatrix, setBlock } from './matrix.js';
import { withScratch } from './scratch.js';
import { solveSecular } from './secular.js';

const LARGEST_LEAF = 24;
/** The halves in which a vector may be other than zero. */
const [UPPER, BOTH, LOWER] = [0, 1, 2];

interface Problem {
  readonly diagonal: Float64Array;
  readonly beside: Float64Array;
  readonly q: Matrix;
  /** What may be neglected. */
  readonly tolerance: number;
}

/** By QL steps, which are the quicker for a small matrix. They turn the columns of `q`. */
export function diagonalise(diagonal: Float64Array, beside: Float64Array, q: Matrix): void {
  if (kernels.diagonalise(diagonal.byteOffset, beside.byteOffset, q.data.byteOffset, q.rows)) return;
  throw new Error(`the eigenvalues of a ${q.rows} × ${q.rows} matrix did not converge`);
}

/** Sets aside the vectors that are eigenvectors already: those of no weight, and one of two with the same value. */
function deflate(
  d: Float64Array,
  z: Float64Array,
  columns: Float64Array[],
  halves: number[],
  rho: number,
  tolerance: number,
): number[] {
  const kept: number[] = [];
  for (const j of [...d.keys()].sort((a, b) => d[a] - d[b])) {
    if (rho * Math.abs(z[j]) <= tolerance) continue;
    const i = kept.at(-1);
    if (i !== undefined) {
      const radius = Math.sqrt(z[i] * z[i] + z[j] * z[j]);
      const [cosine, sine, distance] = [z[j] / radius, z[i] / radius, d[j] - d[i]];
      if (Math.abs(distance * cosine * sine) <= tolerance) {
        kernels.rotate(columns[i].byteOffset, columns[j].byteOffset, cosine, sine, d.length);
        d[i] += sine * sine * distance;
        d[j] -= sine * sine * distance;
        z[j] = radius;
        if (halves[i] !== halves[j]) halves[j] = BOTH;
        kept.pop();
      }
    }
    kept.push(j);
  }
  return kept;
}

function join({ diagonal, q, tolerance }: Problem, start: number, middle: number, end: number, link: number): void {
  const [size, upper, rho] = [end - start, middle - start, 2 * Math.abs(link)];
  const d = diagonal.subarray(start, end);
  const columns = Array.from(d, (_, j) => columnOf(q, start + j).subarray(start, end));
  const halves = columns.map((_, j) => (j < upper ? UPPER : LOWER));
  const z = d.map(
    (_, j) =>
      Math.SQRT1_2 * (j < upper ? entry(q, middle - 1, start + j) : Math.sign(link) * entry(q, middle, start + j)),
  );
  const kept = deflate(d, z, columns, halves, rho, tolerance);
  const count = kept.length;
  // With the vectors grouped by their halves, the products skip the blocks of zeros.
  const order = [...kept.keys()].sort((a, b) => halves[kept[a]] - halves[kept[b]]);
  const [onlyUpper, onlyLower] = [UPPER, LOWER].map((half) => kept.filter((j) => halves[j] === half).length);
  withScratch((scratch) => {
    const mix = makeMatrix(count, count, scratch.floats(count * count));
    const [poles, weights] = [d, z].map((all) => Float64Array.from(kept, (j) => all[j]));
    const values = solveSecular(poles, weights, rho, order, mix);
    const [before, after] = [0, 1].map(() => makeMatrix(size, count, scratch.floats(size * count)));
    for (const [to, from] of order.entries()) before.data.set(columns[kept[from]], to * size);
    const addPart = (row: number, rows: number, first: number, depth: number): void => {
      const [a, b] = [before.data.byteOffset + 8 * (row + first * size), mix.data.byteOffset + 8 * first];
      kernels.addMatrixProduct(
        rows,
        count,
        depth,
        1,
        a,
        1,
        size,
        b,
        count,
        1,
        after.data.byteOffset + 8 * row,
        size,
        false,
      );
    };
    addPart(0, upper, 0, count - onlyLower);
    addPart(upper, size - upper, onlyUpper, count - onlyUpper);
    for (const [from, to] of kept.entries()) {
      d[to] = values[from];
      columns[to].set(columnOf(after, from));
    }
  });
}

function solve(problem: Problem, start: number, end: number): void {
  const { diagonal, beside, q } = problem;
  const size = end - start;
  if (size <= LARGEST_LEAF) {
    withScratch((scratch) => {
      const block = makeMatrix(size, size, scratch.copy(identity(size).data));
      diagonalise(diagonal.subarray(start, end), beside.subarray(start, end), block);
      setBlock(q, start, start, block);
    });
    return;
  }
  const middle = start + (size >> 1);
  const link = beside[middle - 1];
  beside[middle - 1] = 0;
  diagonal[middle - 1] -= Math.abs(link);
  diagonal[middle] -= Math.abs(link);
  solve(problem, start, middle);
  solve(problem, middle, end);
  join(problem, start, middle, end, link);
}

/** Leaves the eigenvalues in `diagonal`, in no order, and their vectors in `q`, which starts as zeros. */
export function divideAndConquer(diagonal: Float64Array, beside: Float64Array, q: Matrix): void {
  const norm = diagonal.reduce((most, value, i) => Math.max(most, Math.abs(value), Math.abs(beside[i])), 0);
  for (const [i, value] of beside.entries()) if (Math.abs(value) < (Number.EPSILON / 2) * norm) beside[i] = 0;
  solve({ diagonal, beside, q, tolerance: 2 * Number.EPSILON * norm }, 0, q.rows);
}

/** Neighbours by sorting every distance, and seeded tables to try them on. */
import fc from 'fast-check';
import { entry, type Matrix, makeMatrix, transpose } from '../../shared/numerics/matrix.js';

export const matrixOfRows = (rows: number[][]) =>
  transpose(makeMatrix(rows[0].length, rows.length, Float64Array.from(rows.flat())));

export function sortedNeighbours(x: Matrix, query: number[], { q, weights, factors = [] }: BruteMetric) {
  const all = Array.from({ length: x.rows }, (_, row) => {
    let [sum, shared] = [0, 0];
    query.forEach((value, j) => {
      const difference = Math.abs(value - entry(x, row, j));
      if (Number.isNaN(difference)) return;
      const apart = factors.includes(j) ? Math.sign(difference) : difference;
      sum += (weights?.[j] ?? 1) * (q === 2 ? apart * apart : apart ** q);
      shared++;
    });
    return { row, power: sum / shared };
  });
  return all.filter(({ power }) => !Number.isNaN(power)).sort((a, b) => a.power - b.power || a.row - b.row);
}

interface BruteMetric {
  q: number;
  weights?: Float64Array;
  factors?: number[];
}

/** Numbers in [0, 1). */
export const uniforms = (count: number, seed: number) =>
  fc.sample(fc.noBias(fc.nat(2 ** 30 - 1)), { numRuns: count, seed }).map((value) => value / 2 ** 30);

/** Rows that Python rebuilds as [[((i * i * (j + 3) + 7 * i * j + j) % 101) / 10 + i / 997 …]]. */
export const formulaRows = (rows: number, columns: number) =>
  Array.from({ length: rows }, (_, i) =>
    Array.from({ length: columns }, (_, j) => ((i * i * (j + 3) + 7 * i * j + j) % 101) / 10 + i / 997),
  );

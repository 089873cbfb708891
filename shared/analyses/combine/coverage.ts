/** Which pairs of variables the studies observed, and which variables they link. */
import { addBlock, type Study } from '../../methods/wishart/study.js';
import { columnOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';

export interface Coverage {
  /** How many studies have both of a pair. */
  readonly counts: Matrix;
  /** Variances and covariances that a study reports, each pair once. */
  readonly observedCells: number;
  readonly unobservedPairs: number;
  /** Sets of variables that no study joins to any other, from the largest. */
  readonly groups: readonly (readonly number[])[];
}

function linkedGroups(counts: Matrix): number[][] {
  const reached = new Uint8Array(counts.rows);
  const groups: number[][] = [];
  for (let first = 0; first < counts.rows; first++) {
    if (reached[first]) continue;
    reached[first] = 1;
    const group = [first];
    for (const member of group) {
      columnOf(counts, member).forEach((count, other) => {
        if (count === 0 || reached[other]) return;
        reached[other] = 1;
        group.push(other);
      });
    }
    groups.push(group.sort((a, b) => a - b));
  }
  return groups.sort((a, b) => b.length - a.length);
}

export function coverageOf(studies: readonly Study[], size: number): Coverage {
  const counts = makeMatrix(size, size);
  for (const { variables, matrix } of studies) {
    addBlock(counts, variables, { ...matrix, data: new Float64Array(matrix.data.length).fill(1) });
  }
  const unobservedPairs = counts.data.reduce((sum, count) => sum + Number(count === 0), 0) / 2;
  const observedCells = (size * (size + 1)) / 2 - unobservedPairs;
  return { counts, observedCells, unobservedPairs, groups: linkedGroups(counts) };
}

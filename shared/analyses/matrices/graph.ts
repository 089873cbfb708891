/** The graph of a sparse matrix: an edge for each pair whose cell is not zero. */
import { entry, type Matrix } from '../../numerics/matrix.js';
import { unitDiagonal } from '../../numerics/symmetric.js';
import { factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';
import type { GraphFigure } from '../figure.js';
import { type GraphEdge, graphFigure } from '../graph-figure.js';

const KINDS = {
  precision: { sign: -1, column: 'partial', weight: 'partial correlation', meaning: 'dependent given all the others' },
  covariance: { sign: 1, column: 'correlation', weight: 'correlation', meaning: 'correlated' },
} as const;

/**
 * `edges` has a, b and `partial` (−θ_ab / √(θ_aa θ_bb)) for a precision matrix, or `correlation` for a covariance.
 * The strongest come first.
 */
export function sparseGraph(
  names: readonly string[],
  matrix: Matrix,
  kind: keyof typeof KINDS = 'precision',
): { edges: Table; figure: GraphFigure } {
  const { sign, column, weight, meaning } = KINDS[kind];
  const scaled = unitDiagonal(matrix);
  const edges: Required<GraphEdge>[] = [];
  for (let b = 0; b < names.length; b++) {
    for (let a = 0; a < b; a++) {
      if (entry(matrix, a, b) === 0) continue;
      edges.push({ from: names[a], to: names[b], type: 'undirected', weight: sign * entry(scaled, a, b) });
    }
  }
  edges.sort((first, second) => Math.abs(second.weight) - Math.abs(first.weight));
  const ends = (['from', 'to'] as const).map((end) => edges.map((edge) => edge[end]));
  const weights = edges.map((edge) => edge.weight);
  const drawn = `A line joins two variables that are ${meaning}. The thicker it is, the larger their ${weight}: blue is positive and orange is negative.`;
  return {
    edges: makeTable([factorColumn('a', ends[0]), factorColumn('b', ends[1]), numberColumn(column, weights)]),
    figure: graphFigure(names, edges, {
      title: 'Sparse graph',
      caption: edges.length > 0 ? drawn : 'The penalty leaves no edge.',
      summaryCaption: 'The graph is too large to draw here. The edges table holds all of it.',
    }),
  };
}

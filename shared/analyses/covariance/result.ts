/** The final matrices, as tables and figures. */
import { inverse, rankRevealingCholesky } from '../../numerics/cholesky.js';
import { diagonalOf, type Matrix } from '../../numerics/matrix.js';
import { factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';
import { counted, quoteList } from '../../wording.js';
import type { Figure } from '../figure.js';
import { correlationFigure, observedPairsFigure } from '../matrices/figures.js';
import { sparseGraph } from '../matrices/graph.js';
import { pairTable } from '../matrices/pairs.js';
import type { Estimate, Settings } from './estimate.js';
import { solverOf } from './path.js';

/** Tighter than along a path, where only the losses matter. */
const TOLERANCE = 1e-6;

export interface ResultInput extends Pick<Estimate, 'matrix' | 'counts'> {
  readonly names: readonly string[];
  readonly method: Settings['method'];
  readonly lambda: number | null;
}

export interface Matrices {
  readonly tables: Readonly<Record<string, Table>>;
  readonly figures: readonly Figure[];
  readonly warnings: readonly string[];
  /** Whether the matrix is positive definite before any penalty. */
  readonly definite: boolean;
  readonly converged: boolean;
}

export function meansTable(names: readonly string[], { means, deviations, counts }: Estimate): Table {
  return makeTable([
    factorColumn('column', names),
    numberColumn('estimate', means),
    numberColumn('sd', deviations),
    numberColumn('rows', diagonalOf(counts)),
  ]);
}

function whyIndefinite({ names, method }: ResultInput, dropped: readonly number[]): string {
  const culprits = quoteList(dropped.map((column) => names[column]));
  if (culprits === '') return 'some pairs have no estimate';
  return method === 'pairwise'
    ? `the columns before ${culprits} explain all of the variance, or more`
    : `the columns before ${culprits} explain all of the variance`;
}

function plainMatrices(input: ResultInput, precision: Matrix | undefined, why: string): Omit<Matrices, 'definite'> {
  const { names, method, matrix, counts } = input;
  const remedy = `Set "nearest" for the nearest matrix that is, or give lambda${method === 'pairwise' ? ', or choose method "em"' : ''}.`;
  return {
    tables: {
      covariance: pairTable(names, matrix, [{ name: 'rows', matrix: counts }]),
      ...(precision && { precision: pairTable(names, precision) }),
    },
    figures: [correlationFigure(names, matrix)],
    warnings: precision
      ? []
      : [`The ${method} matrix is not positive definite, so there is no precision table: ${why}. ${remedy}`],
    converged: true,
  };
}

function sparseMatrices({ names, matrix, counts }: ResultInput, lambda: number): Omit<Matrices, 'definite'> {
  const { covariance, precision, converged, iterations } = solverOf(names, matrix)(lambda, { tolerance: TOLERANCE });
  const { edges, figure } = sparseGraph(names, precision);
  const further = [
    { name: 'rows', matrix: counts },
    { name: 'unpenalised', matrix },
  ];
  const unfinished = `The graphical lasso did not converge in ${counted(iterations, 'sweep')}; try a larger lambda, or "scale".`;
  return {
    tables: { covariance: pairTable(names, covariance, further), precision: pairTable(names, precision), edges },
    figures: [figure, correlationFigure(names, covariance, 'Correlations under the penalty')],
    warnings: converged ? [] : [unfinished],
    converged,
  };
}

export function matricesOf(input: ResultInput): Matrices {
  const { names, method, matrix, counts, lambda } = input;
  const factor = matrix.data.includes(Number.NaN) ? undefined : rankRevealingCholesky(matrix);
  const definite = factor?.dropped.length === 0;
  const why = whyIndefinite(input, factor?.dropped ?? []);
  const result =
    lambda === null ? plainMatrices(input, definite ? inverse(factor) : undefined, why) : sparseMatrices(input, lambda);
  const uneven = counts.data.some((count) => count !== counts.data[0]);
  const caution = `Before the penalty, the pairwise matrix is not positive definite: ${why}. Set "nearest" to start from the nearest one that is.`;
  return {
    ...result,
    definite,
    figures: [...result.figures, ...(uneven ? [observedPairsFigure(names, counts, 'rows')] : [])],
    warnings: [...(lambda !== null && method === 'pairwise' && !definite ? [caution] : []), ...result.warnings],
  };
}

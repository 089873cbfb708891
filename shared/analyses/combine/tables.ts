/** The tables of `combine`. */
import type { WishartFit } from '../../methods/wishart/fit.js';
import type { Structure } from '../../methods/wishart/structure.js';
import { totalDf } from '../../methods/wishart/study.js';
import { columnOf, type Matrix } from '../../numerics/matrix.js';
import { sequence } from '../../numerics/vector.js';
import { type Column, factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';
import { pairTable } from '../matrices/pairs.js';
import type { Coverage } from './coverage.js';
import type { Problem } from './problem.js';

function numbers<Item>(name: string, items: readonly Item[], cell: (item: Item) => number): Column {
  return numberColumn(name, items.map(cell));
}

function texts<Item>(name: string, items: readonly Item[], cell: (item: Item) => string | boolean): Column {
  return factorColumn(name, items.map(cell).map(String));
}

export function covarianceTable(
  { variables }: Problem,
  { counts }: Coverage,
  estimate: Matrix,
  se: Matrix | null,
): Table {
  const identified = { ...counts, data: counts.data.map(Math.sign) };
  return pairTable(variables, estimate, [
    { name: 'se', matrix: se ?? { ...counts, data: new Float64Array(counts.data.length).fill(Number.NaN) } },
    { name: 'studies', matrix: counts },
    { name: 'identified', matrix: identified, levels: ['false', 'true'] },
  ]);
}

export function studiesTable({ studyNames, studies, dfKnown }: Problem): Table {
  return makeTable([
    factorColumn('study', studyNames),
    numbers('df', studies, ({ df }) => (dfKnown ? df : Number.NaN)),
    numbers('variables', studies, ({ variables }) => variables.length),
  ]);
}

export function traceTable(fits: readonly WishartFit[]): Table {
  const points = fits.flatMap(({ trace }, start) =>
    trace.map((loglik, iteration) => ({ start: start + 1, iteration, loglik })),
  );
  return makeTable(
    (['start', 'iteration', 'loglik'] as const).map((name) => numbers(name, points, (point) => point[name])),
  );
}

export function startsTable(fits: readonly WishartFit[], best: WishartFit): Table {
  return makeTable([
    numberColumn('start', sequence(fits.length, 1)),
    numbers('loglik', fits, ({ trace }) => trace[trace.length - 1]),
    numbers('iterations', fits, ({ steps }) => steps),
    texts('converged', fits, ({ converged }) => converged),
    texts('best', fits, (fit) => fit === best),
  ]);
}

export function loadingsTable(variables: readonly string[], loadings: Matrix, uniquenesses: Float64Array): Table {
  return makeTable([
    factorColumn('variable', variables),
    ...Array.from({ length: loadings.columns }, (_, j) =>
      numberColumn(`factor${j + 1}`, columnOf(loadings, j).slice()),
    ),
    numberColumn('uniqueness', uniquenesses),
  ]);
}

export function summaryTable(problem: Problem, coverage: Coverage, structure: Structure, fit: WishartFit): Table {
  const scalars: [string, number | undefined][] = [
    ['studies', problem.studies.length],
    ['variables', problem.variables.length],
    ['df', problem.dfKnown ? totalDf(problem.studies) : Number.NaN],
    ['unobserved', coverage.unobservedPairs],
    ['lambda', 'lambda' in structure ? structure.lambda : undefined],
    ['variance', fit.variance],
    ['correlation', fit.correlation],
    ['loglik', fit.loglik],
    ['iterations', fit.steps],
  ];
  return makeTable([
    ...scalars.flatMap(([name, value]) => (value === undefined ? [] : [numberColumn(name, [value])])),
    factorColumn('converged', [String(fit.converged)]),
  ]);
}

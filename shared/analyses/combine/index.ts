/** The `combine` analysis: pools studies' partial covariance matrices by the Wishart EM. */
import { InputError } from '../../errors.js';
import { valueCount } from '../../methods/tuning/counts.js';
import type { WishartFit } from '../../methods/wishart/fit.js';
import type { Estimand } from '../../methods/wishart/information.js';
import type { Structure } from '../../methods/wishart/structure.js';
import { diagonalOf } from '../../numerics/matrix.js';
import { scaleBothSides, unitDiagonal } from '../../numerics/symmetric.js';
import type { Table } from '../../table/table.js';
import { counted, quote } from '../../wording.js';
import { type AnalysisResult, type Attachments, defineAnalysis, type Job } from '../define.js';
import { traceFigure } from '../matrices/figures.js';
import { sparseGraph } from '../matrices/graph.js';
import { pairTable } from '../matrices/pairs.js';
import { searchFigures } from '../tuning/figures.js';
import { failureWarnings, gridTable } from '../tuning/search.js';
import type { Coverage } from './coverage.js';
import { inputForm, type MatrixFile } from './input.js';
import { type CombineOptions, checkOptions, combineOptions, matrixFiles, sparseOf, structureOf } from './options.js';
import type { Problem } from './problem.js';
import { batchCount, prepareTask, spreadFit, termsTask } from './spread.js';
import { covarianceTable, loadingsTable, startsTable, studiesTable, summaryTable, traceTable } from './tables.js';
import { describeTask, fitTask, readTask } from './tasks.js';
import { choosePenalty, foldTask, pathTask, sparseStructure } from './tuning.js';
import { bestFit, designWarnings, fitWarnings } from './warnings.js';

/** The information matrix has a row for each observed cell, and is inverted. This is every pair of 76 variables. */
const MOST_ERROR_CELLS = 3000;

function filesOf(options: CombineOptions, attachments: Attachments): MatrixFile[] {
  return matrixFiles(options).map((name) => {
    const table = attachments.get(name);
    if (table) return { name, table };
    throw new InputError(`matrices: ${quote(name)} did not come with the job; list it in attachments`);
  });
}

function checkFactors(structure: Structure, size: number): void {
  if (structure.kind !== 'factor') return;
  // More factors have more parameters than the matrix has cells.
  const most = Math.floor((2 * size + 1 - Math.sqrt(8 * size + 1)) / 2);
  if (structure.factors <= most) return;
  const remedy = most > 0 ? `give at most ${most}` : 'a factor model needs 3 variables';
  throw new InputError(
    `factors: ${counted(size, 'variable')} cannot identify ${counted(structure.factors, 'factor')}; ${remedy}`,
  );
}

/** Whether there are standard errors, and of what. */
function planErrors(
  { dfKnown, correlations }: Problem,
  { observedCells }: Coverage,
  { kind }: Structure,
  { se, scale }: CombineOptions,
): { estimand: Estimand | null; warnings: string[] } {
  if (!se || !dfKnown || kind !== 'free') return { estimand: null, warnings: [] };
  if (observedCells > MOST_ERROR_CELLS) {
    const warning = `There are no standard errors: the studies observe ${observedCells} variances and covariances, and the limit is ${MOST_ERROR_CELLS}.`;
    return { estimand: null, warnings: [warning] };
  }
  if (correlations) return { estimand: 'correlations of correlations', warnings: [] };
  return { estimand: scale ? 'correlations of covariances' : 'covariances', warnings: [] };
}

/** The same fit for variables of variance 1. */
function asCorrelations(fit: WishartFit): WishartFit {
  const { covariance, precision, loadings, uniquenesses, variance } = fit;
  const spreads = diagonalOf(covariance).map(Math.sqrt);
  return {
    ...fit,
    covariance: unitDiagonal(covariance),
    precision: precision && scaleBothSides(precision, spreads),
    loadings: loadings && { ...loadings, data: loadings.data.map((value, i) => value / spreads[i % spreads.length]) },
    uniquenesses: uniquenesses?.map((value, i) => value / spreads[i] ** 2),
    variance: variance && 1,
  };
}

async function run(job: Job, _: Table, options: CombineOptions, attachments: Attachments): Promise<AnalysisResult> {
  const { study, df, correlations, scale, exclude, order } = options;
  const reading = { files: filesOf(options, attachments), options: { study, df, correlations, scale, exclude, order } };
  const { problem, coverage, figure: observedFigure } = await job.run(readTask, reading, 'checking the studies');
  const { variables } = problem;
  const shared = await job.share(problem);
  const sparse = sparseOf(options);
  const penalty = sparse && (await choosePenalty(job, shared, problem.studies.length, sparse, options));
  const structure = sparse && penalty ? sparseStructure(sparse, penalty.lambda) : structureOf(options);
  checkFactors(structure, variables.length);

  const settings = { structure, tolerance: options.tolerance, steps: options.iterations };
  const starts = Array.from({ length: options.starts }, (_value, start) => ({ problem: shared, start, settings }));
  const batches = structure.kind === 'free' && options.starts === 1 ? batchCount(problem) : 1;
  const fits =
    batches > 1 ? [await spreadFit(job, shared, batches, settings)] : await job.map(fitTask, starts, 'fitting');
  const best = bestFit(problem, fits);
  const fit = scale || problem.correlations ? asCorrelations(best) : best;
  const { estimand, warnings: noErrors } = planErrors(problem, coverage, structure, options);
  const { errors, figure } = await job.run(
    describeTask,
    { problem: shared, covariance: fit.covariance, estimand },
    'describing the fit',
  );
  if (estimand && !errors) noErrors.push('There are no standard errors, because the estimate is nearly singular.');

  const { covariance, precision, loadings, uniquenesses } = fit;
  const graph = sparse && sparseGraph(variables, precision ?? covariance, sparse);
  const search = penalty?.search;
  const traces = fits.map(({ trace }) => trace);
  return {
    tables: {
      covariance: covarianceTable(problem, coverage, covariance, errors),
      ...(precision && { precision: pairTable(variables, precision) }),
      ...(graph && { edges: graph.edges }),
      ...(loadings && uniquenesses && { loadings: loadingsTable(variables, loadings, uniquenesses) }),
      ...(search && { grid: gridTable(search) }),
      summary: summaryTable(problem, coverage, structure, fit),
      studies: studiesTable(problem),
      starts: startsTable(fits, best),
      trace: traceTable(fits),
    },
    headline: ['summary', graph ? 'edges' : loadings ? 'loadings' : 'covariance'],
    figures: [
      figure,
      ...(graph ? [graph.figure] : []),
      observedFigure,
      ...(search ? searchFigures(search, 'loss on studies left out') : []),
      traceFigure(traces, sparse ? 'penalised log-likelihood' : 'log-likelihood'),
    ],
    warnings: [
      ...problem.warnings,
      ...designWarnings(problem, coverage, structure),
      ...(penalty?.warnings ?? []),
      ...(search ? failureWarnings(search) : []),
      ...fitWarnings(problem, fits, best),
      ...noErrors,
    ],
  };
}

export const combine = defineAnalysis({
  name: 'combine',
  options: combineOptions,
  tasks: [readTask, pathTask, foldTask, prepareTask, termsTask, fitTask, describeTask],
  examples: [
    'lacuna combine examples/studies.csv',
    'lacuna combine examples/studies.csv --sparse precision --scale --rule 1se',
    'lacuna combine examples/studies.csv --structure factor --factors 2',
    'lacuna combine examples/airquality.csv --study Month --exclude Day',
  ],
  attachments: matrixFiles,
  sizes: ({ lambda }) => [['values of lambda', valueCount(lambda)]],
  check(table, options, attachments) {
    checkOptions(options);
    inputForm(table, options, filesOf(options, attachments).length > 0);
  },
  run,
});

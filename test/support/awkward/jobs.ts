/** The jobs that each analysis runs on awkward tables. The type makes a new analysis add its own. */
import type { AnalysisName } from '../../../shared/analyses/registry.js';
import { CARRY_METHODS } from '../../../shared/methods/imputers/carry.js';
import { imputers } from '../../../shared/methods/imputers/registry.js';
import { TEST_OPTIONS } from '../../../shared/methods/independence/choose.js';
import { learners } from '../../../shared/methods/learners/registry.js';
import { FAMILY_NAMES } from '../../../shared/methods/models/frame.js';
import { isGap, makeTable, numberColumn, type Table, takeCells } from '../../../shared/table/table.js';

export interface AwkwardJob {
  readonly label: string;
  /** `target` is a number column with gaps. A further table named `new` holds the data's first rows. */
  options(target: string): object;
  /** For `apply`: the analysis that takes the options, and saves the model. */
  readonly savedBy?: AnalysisName;
  /** Makes the analysis's input from a table with gaps. */
  prepare?(table: Table): Table;
  /** The result table that holds the input with its gaps filled, once or several times. */
  readonly completed?: string;
  /** A refusal that any table may meet, since the job suits only some. */
  readonly refusal?: RegExp;
  /** How its warning about a column that it cannot use begins; `Set aside` by default. */
  readonly setAsideWords?: string;
  /** How its warning about a constant column of numbers begins, if it keeps such a column. */
  readonly constantWords?: string;
  /** Columns that the job cannot use, and excludes where the table has them. */
  readonly without?: (table: Table) => string[];
}

const backticked = (name: string) => `\`${name.replace(/[`\\]/g, '\\$&')}\``;

function modelOf(family: (typeof FAMILY_NAMES)[number], target: string) {
  const responses = { linear: backticked(target), logistic: 'group', poisson: 'visits', cox: 'Surv(visits, event)' };
  return { family, model: `${responses[family]} ~ .` };
}

/** Two imputations, in which each gap takes one of its column's observed cells, except in free text. */
function stacked({ rowCount, columns }: Table): Table {
  const rows = Array.from({ length: 2 * rowCount }, (_, place) => place % rowCount);
  const filled = columns.map((column) => {
    const donors = rows.slice(0, rowCount).filter((row) => !isGap(column, row));
    if (column.type === 'factor' && column.levels.length === donors.length) return takeCells(column, rows);
    return takeCells(
      column,
      rows.map((row, place) => (isGap(column, row) ? (donors[place % donors.length] ?? row) : row)),
    );
  });
  return makeTable([
    numberColumn(
      '.imp',
      rows.map((_, place) => (place < rowCount ? 1 : 2)),
    ),
    ...filled,
  ]);
}

/** The gaps of a cluster column are not imputed. */
function withKnownVisits({ columns }: Table): Table {
  return makeTable(
    columns.map((column) =>
      column.name === 'visits' && column.type === 'number'
        ? { ...column, values: column.values.map((value) => value || 1) }
        : column,
    ),
  );
}

function inTwoStudies({ rowCount, columns }: Table): Table {
  const studies = Array.from({ length: rowCount }, (_, row) => row % 2);
  return makeTable([...columns, numberColumn('.study', studies)]);
}

const QUICK: Record<string, object> = {
  forest: { trees: 3 },
  knn: { k: [1, 3] },
  svd: { rank: 1 },
  softimpute: { lambda: 1 },
};
const chains = { m: 2, iterations: 2 };
const factors = ({ columns }: Table) => columns.filter(({ type }) => type === 'factor').map(({ name }) => name);

function imputeJob(method: string): AwkwardJob {
  return {
    label: method,
    options: () => ({ method, repeats: 1, ...QUICK[method] }),
    ...(method !== 'listwise' && { completed: 'completed' }),
    ...(method === 'svd' && { refusal: /^rank: 1 fits any \d+ × 1 matrix/ }),
    ...(method === 'listwise' && { refusal: /listwise leaves no row.*"/ }),
  };
}

function cvJob({ name, targets, parameters }: (typeof learners)[number]): AwkwardJob {
  const grid = Object.entries({ lambda: [0.1], alpha: [0.5], trees: [3], k: [1, 3] }).filter(
    ([key]) => key in parameters,
  );
  return {
    label: name,
    options: (target) => ({
      learner: name,
      target: targets.includes('number') ? target : 'group',
      folds: 2,
      grid: Object.fromEntries(grid),
      predict: 'new',
    }),
  };
}

function pcJob(test: (typeof TEST_OPTIONS)[number]): AwkwardJob {
  const options = (target: string) => ({ test, maxDepth: 1, ...(test === 'auto' && { tiers: [[target]] }) });
  return {
    label: test,
    options,
    ...((test === 'fisher' || test === 'rank') && { without: factors }),
    ...(test === 'g2' && { without: manyValued }),
  };
}

function manyValued({ columns }: Table): string[] {
  return columns
    .filter((column) => column.type === 'number' && new Set(column.values).size > 7)
    .map(({ name }) => name);
}

export const jobs: Record<AnalysisName, AwkwardJob[]> = {
  inspect: [{ label: 'all', options: () => ({ iterations: 30 }), setAsideWords: "Little's test leaves out" }],
  impute: [
    ...[...imputers.map(({ name }) => name), ...CARRY_METHODS, 'indicator', 'listwise'].map(imputeJob),
    { ...imputeJob('auto'), options: () => Object.assign({ repeats: 1 }, ...Object.values(QUICK)) },
  ],
  mice: [
    { label: 'default', options: () => chains, completed: 'imputed' },
    {
      label: 'model',
      options: (target) => ({ ...chains, methods: { [target]: 'linear' }, ...modelOf('linear', target) }),
      completed: 'imputed',
    },
    ...['tree', 'forest'].map((method) => ({
      label: method,
      options: (target: string) => ({ ...chains, methods: { [target]: method, group: method } }),
      completed: 'imputed',
    })),
    {
      label: 'ordinal',
      options: (target) => ({ ...chains, methods: { [target]: 'ordinal' } }),
      refusal: /ordinal needs .* at most 50 different numbers, so it does not suit column "y"/,
      completed: 'imputed',
    },
    {
      label: 'twolevel',
      options: (target) => ({ ...chains, methods: { [target]: 'twolevel' }, cluster: 'visits' }),
      prepare: withKnownVisits,
      completed: 'imputed',
    },
    {
      label: 'bounds',
      options: (target) => ({ ...chains, methods: { [target]: 'linear' }, bounds: { [target]: [-5, 5] } }),
      completed: 'imputed',
    },
  ],
  pool: FAMILY_NAMES.map((family) => ({
    label: family,
    options: (target) => modelOf(family, target),
    prepare: stacked,
  })),
  cv: learners.map(cvJob),
  combine: [
    {
      label: 'raw rows',
      options: () => ({ study: '.study', iterations: 50 }),
      prepare: inTwoStudies,
      refusal: /^study "0": the gaps in "w0".* leave 0 complete rows/,
    },
  ],
  apply: [
    ...imputers.map(({ name }) => ({ ...imputeJob(name), label: `impute ${name}`, savedBy: 'impute' as const })),
    ...learners.map((learner) => ({ ...cvJob(learner), label: `cv ${learner.name}`, savedBy: 'cv' as const })),
  ],
  covariance: ['em', 'pairwise', 'listwise'].flatMap((method) =>
    [{}, { lambda: [0.1, 0.3], folds: 2, scale: true }].map((more) => ({
      label: 'lambda' in more ? `${method} lambda` : method,
      options: () => ({ method, ...more }),
      refusal: /listwise leaves.*"|^method: em has no estimate.*"pairwise"/,
    })),
  ),
  mixture: [
    ...['mar', 'mnarz'].map((mechanism) => ({
      label: mechanism,
      options: () => ({ k: [1, 2], models: ['EII', 'VVI', 'VVV'], starts: 2, mechanism }),
    })),
    { label: 'select', options: () => ({ k: [1, 2], select: true, mechanism: 'mnarz' }) },
  ],
  embed: [
    { label: 'pca', options: () => ({ k: 2, gram: true }) },
    ...['gplvm', 'tsne', 'umap'].map((method) => ({ label: method, options: () => ({ method, iterations: 10 }) })),
    { label: 'impute', options: () => ({ impute: 'mean', variance: 0.9, scale: true }) },
  ].map((job) => ({ ...job, constantWords: 'No row differs in' })),
  hybrid: [{}, { alpha: [0, 1], components: [1, 2], folds: 2 }].map((more) => ({
    label: 'folds' in more ? 'tuned' : 'one fit',
    options: (target) => ({ sources: { all: '*' }, target, ...more }),
    without: ({ columns }) => columns.filter(({ type }) => type === 'factor').map(({ name }) => name),
  })),
  pc: [
    ...TEST_OPTIONS.map(pcJob),
    { label: 'mice', options: () => ({ missing: 'mice', maxDepth: 1, ...chains }) },
    {
      label: 'listwise',
      options: () => ({ missing: 'listwise', maxDepth: 1, bootstrap: 1 }),
      refusal: /listwise leaves.*"/,
    },
  ],
};

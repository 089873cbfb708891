/** The `mixture` analysis: clusters of incomplete rows, from the Gaussian mixture that scores best. */
import { InputError } from '../../errors.js';
import type { Mixture } from '../../methods/mixture/mixture.js';
import { MODELS } from '../../methods/mixture/models.js';
import { pointCount } from '../../methods/tuning/counts.js';
import { duplicateColumns } from '../../methods/usable-columns.js';
import { fromRows } from '../../table/records.js';
import { gapCount, type Table } from '../../table/table.js';
import { quoteList } from '../../wording.js';
import { type AnalysisResult, defineAnalysis, defineTask, type Job } from '../define.js';
import { clusteringOf } from './clustering.js';
import { type Data, type DataSettings, dataOf, dataSettings } from './data.js';
import { clusteringFigures, criterionFigure } from './figures.js';
import { clusterCounts, type MixtureOptions, mechanismOf, mixtureOptions, modelsOf } from './options.js';
import { type Candidate, ranked, type Search, searchMixtures } from './search.js';
import { selectSettings } from './select/options.js';
import { roleCounts, rolesFigure, rolesTable } from './select/report.js';
import { type SelectedCandidate, searchRoles, selectTasks } from './select/roles.js';
import { agreementWith, clusteringTables } from './tables.js';
import { exploreTask, finishTask, startsTask } from './tasks.js';

const COLLAPSED = 'every start collapsed: a cluster emptied, or its covariance became singular or nearly so';
/** A longer table would push the figures far down the report. */
const MOST_HEADLINE_ROWS = 40;

const resultTask = defineTask(
  'mixture.result',
  (table, { settings, fit, truth }: { settings: DataSettings; fit: Mixture; truth: string | null }) => {
    const data = dataOf(table, settings);
    const clustering = clusteringOf(data.rows, fit);
    return {
      tables: clusteringTables(table, data, clustering),
      figures: clusteringFigures(data, clustering),
      ari: truth === null ? null : agreementWith(table, truth, clustering),
    };
  },
);

function searchOf(table: Table, options: MixtureOptions): Search {
  const settings = dataSettings(table, options);
  const data = dataOf(table, settings);
  const gaps = mechanismOf(table, data, options);
  const covered = gaps.mnarColumns?.map((place) => data.columns[place]) ?? data.columns;
  return {
    settings,
    gaps,
    ks: clusterCounts(options, table.rowCount),
    models: modelsOf(options, data.names.length),
    criterion: options.criterion,
    starts: options.starts,
    rowCount: table.rowCount,
    width: data.names.length,
    gapRates: gaps.mechanism === 'mnarz' && covered.some(gapCount),
  };
}

function modelsTable(candidates: readonly SelectedCandidate[], rowCount: number): Table {
  const selected = candidates.some(({ roles }) => roles);
  return fromRows(
    candidates.map(({ model, k, fit, parameters, bic, icl, score, roles }) => ({
      model,
      k,
      loglik: fit?.logLikelihood,
      parameters,
      bic,
      icl,
      converged: fit?.status === 'converged',
      ...(selected && { score, ...roleCounts(roles) }),
      reason: fit ? null : k > rowCount ? 'there are more clusters than rows' : COLLAPSED,
    })),
  );
}

function duplicatesNote({ columns }: Data): string {
  const [group] = duplicateColumns(columns);
  return group ? ` The columns ${quoteList(group.map(({ name }) => name))} say the same; exclude all but one.` : '';
}

function searchWarnings(search: Search, data: Data, candidates: readonly Candidate[], winner: Candidate): string[] {
  const { ks, gaps, gapRates } = search;
  const failed = candidates.filter(({ fit }) => !fit).length;
  const unfinished = candidates.filter(({ fit }) => fit?.status === 'unfinished');
  const covered = gaps.mnarColumns?.map((place) => data.names[place]) ?? data.names;
  const listed = quoteList(unfinished.map(({ model, k }) => `${model} ${k}`));
  return [
    gaps.mechanism === 'mnarz' && !gapRates && `There is no gap in ${quoteList(covered)}, so mnarz is the same as mar.`,
    failed > 0 &&
      `${failed} of ${candidates.length} fits failed and were left out of the choice; the table "models" says why.${duplicatesNote(data)}`,
    unfinished.length > 0 && `EM did not converge for ${listed}, whose scores may be too low.`,
    ks.length > 1 &&
      winner.k === ks.at(-1) &&
      `The best k, ${winner.k}, is the largest that was tried; try larger ones.`,
  ].filter((warning) => warning !== false);
}

async function run(job: Job, table: Table, options: MixtureOptions): Promise<AnalysisResult> {
  const search = searchOf(table, options);
  const { settings, criterion } = search;
  const data = dataOf(table, settings);
  const select = selectSettings(options);
  const { candidates, warnings }: { candidates: SelectedCandidate[]; warnings: readonly string[] } = select
    ? await searchRoles(job, search, data.names, select)
    : { candidates: await searchMixtures(job, search), warnings: [] };
  const winner = ranked(candidates).at(0);
  if (!winner?.fit) {
    throw new InputError(
      `no mixture fits ${quoteList(data.names)}, since ${COLLAPSED}. Try a smaller k or simpler models, such as EII or EEI, or exclude columns with few distinct values.${duplicatesNote(data)}`,
    );
  }
  const { model, k, fit, parameters, bic, icl, roles } = winner;
  const { tables, figures, ari } = await job.run(
    resultTask,
    { settings, fit, truth: options.truth ?? null },
    'clusters',
  );
  const scores = { loglik: fit.logLikelihood, parameters, bic, icl, converged: fit.status === 'converged' };
  const summary = {
    k,
    model,
    mechanism: options.mechanism,
    rows: table.rowCount,
    ...scores,
    ...(roles && roleCounts(roles)),
    ...(ari !== null && { ari }),
  };
  return {
    tables: {
      summary: fromRows([summary]),
      models: modelsTable(candidates, table.rowCount),
      ...(roles && { roles: rolesTable(data.names, roles) }),
      ...tables,
    },
    headline: [
      'summary',
      ...(roles ? ['roles'] : []),
      'clusters',
      ...(tables.parameters.rowCount <= MOST_HEADLINE_ROWS ? ['parameters'] : []),
    ],
    figures: [
      ...(candidates.length > 1
        ? [criterionFigure(candidates, winner, criterion, options.select && options.mechanism === 'mnarz')]
        : []),
      ...(roles ? [rolesFigure(data.names, roles)] : []),
      ...figures,
    ],
    warnings: [
      ...data.warnings,
      ...warnings,
      ...searchWarnings(search, data, candidates, winner),
      ...(Number.isNaN(ari)
        ? [`Fewer than two rows have a label in ${quoteList([options.truth ?? ''])}, so there is no ari.`]
        : []),
    ],
  };
}

export const mixture = defineAnalysis({
  name: 'mixture',
  options: mixtureOptions,
  tasks: [startsTask, exploreTask, finishTask, resultTask, ...selectTasks],
  examples: [
    'lacuna mixture examples/patients.csv --k 2:4 --models EEI,VVI --truth group',
    'lacuna mixture examples/patients.csv --k 3 --models VVV --starts 4 --mechanism mnarz --truth group',
  ],
  sizes: ({ k = '1:9', select, models = select ? 'VVI' : undefined, starts = 1 }) => [
    ['values of k times models times starts', pointCount([k]) * (models ? [models].flat() : MODELS).length * starts],
  ],
  check(table, options) {
    searchOf(table, options);
    selectSettings(options);
  },
  run,
});

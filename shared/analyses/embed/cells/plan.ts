/** The plan for single-cell counts: logarithms, the vote on dropouts, and then the ordinary embedding. */
import { InputError } from '../../../errors.js';
import { codedValues } from '../../../methods/chained/variable.js';
import type { Clustering } from '../../../methods/dropouts/vote.js';
import { leadingColumns } from '../../../numerics/matrix.js';
import { fromRows } from '../../../table/records.js';
import { makeTable, numberColumn, type Table } from '../../../table/table.js';
import { counted } from '../../../wording.js';
import type { AnalysisResult, Job } from '../../define.js';
import { type Selection, selectData } from '../data.js';
import { jobOn } from '../derived.js';
import type { EmbedOptions } from '../options.js';
import { embedTable } from '../plan.js';
import { decompose, MOST_MATRIX_ROWS } from '../spectrum.js';
import { modelTask } from '../tasks.js';
import { carryingNames, keepGenes, withLogs } from './genes.js';
import { spectralTask, votersTask, voteTask } from './tasks.js';

const CLUSTERS = [4, 6, 8, 10, 12];
const THRESHOLD = 0.85;
/** k-means sees this many leading principal scores. */
const SCORES = 50;
const CELLS_IN_TASK = 2_000_000;

/** Each cluster should be able to hold two cells, since a cell alone always confirms its own zeros. */
function clusterCounts(cells: number, { dropoutClusters }: EmbedOptions): number[] {
  const counts = [...new Set(dropoutClusters ?? CLUSTERS)];
  const most = Math.max(...counts);
  if (2 * most <= cells) return counts;
  throw new InputError(
    `dropoutClusters: ${counted(cells, 'cell')} cannot fill ${counted(most, 'cluster')} for the vote on dropouts; ask for at most half as many clusters as cells`,
  );
}

/** Refuses what the plan would, and returns the table whose columns it embeds. */
export function checkCounts(table: Table, options: EmbedOptions): Table {
  if (options.counts) {
    const { kept } = keepGenes(table, options);
    if (options.dropoutThreshold !== 0) clusterCounts(table.rowCount, options);
    return kept;
  }
  const stray = (['dropoutThreshold', 'dropoutClusters'] as const).find((name) => options[name] !== undefined);
  if (stray) throw new InputError(`${stray}: dropouts are sought only in counts; set counts, or remove this option`);
  return table;
}

async function clusterCells(
  job: Job,
  { places, rows }: Selection,
  options: EmbedOptions,
): Promise<{ clusterings: Clustering[]; warnings: string[] }> {
  const counts = clusterCounts(rows.length, options);
  const model = await job.run(modelTask, { places, missingness: 'none', scale: false }, 'log counts');
  const formed = rows.length <= MOST_MATRIX_ROWS;
  const asked = { ...options, method: 'pca', dimensions: SCORES, variance: undefined, gram: formed } as const;
  const { gram, scores, converged } = await decompose(job, { places, rows, model }, asked);
  const spectral = gram && (await job.run(spectralTask, { gram, count: Math.max(...counts) }, 'affinities'));
  const inputs = counts.flatMap((k) => [
    { kind: 'k-means', k, points: scores },
    ...(spectral ? [{ kind: 'spectral', k, points: leadingColumns(spectral.coordinates, k) }] : []),
  ]);
  const fits = await job.map(votersTask, inputs, 'clusterings');
  const settled = converged && spectral?.converged !== false && fits.every((fit) => fit.converged);
  return {
    clusterings: fits.map(({ k, labels }) => ({ k, labels })),
    warnings: [
      ...(spectral
        ? []
        : [`Spectral clustering takes at most ${MOST_MATRIX_ROWS} cells, so k-means alone voted on dropouts.`]),
      ...(settled ? [] : ['A clustering for the vote on dropouts did not converge, so its votes are approximate.']),
    ],
  };
}

/** The table with gaps at its dropouts, and their number in each gene. */
async function findDropouts(
  job: Job,
  logs: Table,
  selection: Selection,
  options: EmbedOptions,
): Promise<{ marked: Table; dropouts: number[]; warnings: string[] }> {
  const { places, rows } = selection;
  const { dropoutThreshold: threshold = THRESHOLD } = options;
  if (threshold === 0) return { marked: logs, dropouts: Array.from(places, () => 0), warnings: [] };
  const onLogs = await jobOn(job, logs);
  const { clusterings, warnings } = await clusterCells(onLogs, selection, options);
  const width = Math.ceil(CELLS_IN_TASK / rows.length);
  const inputs = Array.from({ length: Math.ceil(places.length / width) }, (_, block) => ({
    places: places.slice(block * width, (block + 1) * width),
    rows,
    clusterings,
    threshold,
  }));
  const votes = await onLogs.map(voteTask, inputs, 'dropouts');
  const columns = [...logs.columns];
  for (const [gene, place] of places.entries()) {
    const gaps = votes[Math.floor(gene / width)].gaps.subarray((gene % width) * rows.length);
    const values = codedValues(columns[place]).slice();
    for (let i = 0; i < rows.length; i++) if (gaps[i]) values[rows[i]] = Number.NaN;
    columns[place] = numberColumn(columns[place].name, values);
  }
  return { marked: makeTable(columns), dropouts: votes.flatMap(({ counts }) => [...counts]), warnings };
}

function zeroCount(values: Float64Array): number {
  let count = 0;
  for (let row = 0; row < values.length; row++) if (values[row] === 0) count++;
  return count;
}

export async function embedCounts(job: Job, table: Table, given: EmbedOptions): Promise<AnalysisResult> {
  const options = carryingNames(table, given);
  const { kept, genes } = keepGenes(table, options);
  const logs = withLogs(kept, genes);
  const selection = selectData(logs, options);
  const { marked, dropouts, warnings } = await findDropouts(job, logs, selection, options);
  const result = await embedTable(await jobOn(job, marked), marked, options);
  const perGene = Array.from(selection.places, (place, j) => {
    const column = logs.columns[place];
    return { gene: column.name, zeros: zeroCount(codedValues(column)), dropouts: dropouts[j] };
  });
  const total = (name: 'zeros' | 'dropouts'): number => perGene.reduce((sum, gene) => sum + gene[name], 0);
  const counts = {
    cells: selection.rows.length,
    genes: perGene.length,
    dropped: table.columns.length - kept.columns.length,
    zeros: total('zeros'),
    dropouts: total('dropouts'),
  };
  return {
    ...result,
    tables: { ...result.tables, counts: fromRows([counts]), genes: fromRows(perGene) },
    headline: [...(result.headline ?? []), 'counts'],
    warnings: [...warnings, ...(result.warnings ?? [])],
  };
}

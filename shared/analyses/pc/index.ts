/** The `pc` analysis: a causal graph by the order-independent PC algorithm. */
import { gapCount, type Table } from '../../table/table.js';
import { type AnalysisResult, defineAnalysis, type Job } from '../define.js';
import { drawing } from './drawing.js';
import { batchSize, type Source, shareEvidence, tileTask } from './evidence.js';
import { imputationTasks, impute } from './imputations.js';
import { type PcOptions, type Problem, pcOptions, problemOf } from './options.js';
import { learnGraph, levelTask, orientTask, resampleTask, type Settings, voteTask } from './search.js';
import {
  bootstrapTable,
  countEdges,
  edgesTable,
  type Frequencies,
  namedEdges,
  pathTable,
  sepsetsTable,
  summaryTable,
} from './tables.js';
import { duplicatesTask, graphWarnings } from './warnings.js';

/** More edges than this are left to `edges.csv`, and not printed. */
const MOST_PRINTED_EDGES = 200;

async function withImputations(
  job: Job,
  table: Table,
  problem: Problem,
  { m, iterations }: PcOptions,
): Promise<Problem> {
  const columns = problem.source.places.map((place) => table.columns[place]);
  if (columns.every((column) => gapCount(column) === 0)) return problem;
  const { imputations, warnings } = await impute(job, table, { m, iterations, exclude: otherNames(table, problem) });
  return { ...problem, source: { ...problem.source, imputations }, warnings: [...problem.warnings, ...warnings] };
}

function otherNames(table: Table, { names }: Problem): string[] {
  const used = new Set(names);
  return table.columns.map(({ name }) => name).filter((name) => !used.has(name));
}

async function bootstrap(job: Job, problem: Problem, settings: Settings, resamples: number): Promise<Frequencies> {
  const common = { source: await job.share<Source>(problem.source), settings: await job.share(settings) };
  const inputs = Array.from({ length: resamples }, (_, index) => ({ ...common, draw: index + 1 }));
  return countEdges(problem, await job.map(resampleTask, inputs, 'resamples'));
}

async function run(job: Job, table: Table, options: PcOptions): Promise<AnalysisResult> {
  const given = problemOf(table, options);
  const problem = options.missing === 'mice' ? await withImputations(job, table, given, options) : given;
  const { names, source, knowledge } = problem;
  const { maxDepth, colliders } = options;
  const path = [...new Set([options.alpha].flat())].map((alpha) => ({ alpha, maxDepth, colliders, knowledge }));
  const tests = { evidence: await shareEvidence(job, source), batchSize: batchSize(table, source) };
  const graphs = await Promise.all(path.map((settings) => learnGraph(job, tests, settings)));
  const [main] = graphs;
  const duplicates = await job.run(
    duplicatesTask,
    { places: source.places, adjacency: main.skeleton.adjacency },
    'checking',
  );
  const frequencies = options.bootstrap > 0 ? await bootstrap(job, problem, path[0], options.bootstrap) : undefined;
  const edges = namedEdges(problem, main, frequencies);
  const isPath = Array.isArray(options.alpha);
  return {
    tables: {
      summary: summaryTable(table, problem, [main]),
      edges: edgesTable(edges, frequencies !== undefined),
      sepsets: sepsetsTable(problem, main),
      ...(isPath && { alphas: summaryTable(table, problem, graphs), path: pathTable(problem, graphs) }),
      ...(frequencies && { bootstrap: bootstrapTable(problem, frequencies) }),
    },
    headline: [graphs.length > 1 ? 'alphas' : 'summary', ...(edges.length > MOST_PRINTED_EDGES ? [] : ['edges'])],
    ...drawing(names, edges),
    warnings: [
      ...problem.warnings,
      ...duplicates,
      ...graphs.flatMap((graph) =>
        graphWarnings(names, graph).map((warning) =>
          graphs.length > 1 ? `At alpha ${graph.alpha}: ${warning}` : warning,
        ),
      ),
    ],
  };
}

export const pc = defineAnalysis({
  name: 'pc',
  options: pcOptions,
  tasks: [...imputationTasks, tileTask, levelTask, voteTask, orientTask, duplicatesTask, resampleTask],
  examples: [
    'lacuna pc examples/airquality.csv --alpha 0.05',
    'lacuna pc examples/airquality.csv --tiers Month+Day,Solar.R+Wind+Temp,Ozone --bootstrap 200',
  ],
  check: (table, options) => void problemOf(table, options),
  run,
});

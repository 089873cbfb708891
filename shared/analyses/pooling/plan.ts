/** The tasks that analyse each imputation, and the plan that pools them, for any way of holding imputations. */
import { fitModel, type ModelFit } from '../../methods/models/fit.js';
import { type ModelSpec, modelFrame } from '../../methods/models/frame.js';
import {
  fitNested,
  likelihoodRatioAt,
  type NestedFit,
  type NestedSpec,
  type Pair,
} from '../../methods/models/nested.js';
import type { Table } from '../../table/table.js';
import { type AnalysisResult, defineTask, type Job, type Task } from '../define.js';
import { type Comparison, compareFits } from './comparison.js';
import { type Averages, averagesOf, meansTable } from './means.js';
import type { ModelRequest } from './options.js';
import { type Pooled, poolFits } from './pooled.js';
import { acrossModels, mergedWarnings } from './tables.js';

export interface PoolingResult extends Required<Omit<AnalysisResult, 'files'>> {
  readonly tables: Readonly<Record<string, Table>>;
}

/** A `Source` is what a task needs, besides the job's table, to make one completed table. */
interface Request<Source> {
  readonly models: readonly ModelRequest[];
  readonly means: readonly string[];
  /** One for each imputation. Only the named columns need be complete. */
  sources(columns: readonly string[]): readonly Source[];
}

interface Pooling<Source> {
  readonly tasks: readonly Task<never, unknown>[];
  run(job: Job, table: Table, request: Request<Source>): Promise<PoolingResult>;
}

type Step<Source, Spec, Output> = Task<{ readonly source: Source; readonly spec: Spec }, Output>;

interface Steps<Source> {
  readonly fit: Step<Source, ModelSpec, ModelFit>;
  readonly compare: Step<Source, NestedSpec, NestedFit>;
  readonly likelihood: Step<Source, NestedSpec & { readonly coefficients: Pair<Float64Array> }, number>;
  readonly means: Step<Source, readonly string[], Averages>;
}

type ModelResult = Pooled & { readonly comparison?: Comparison };

function each<Source, Spec, Output>(
  job: Job,
  step: Step<Source, Spec, Output>,
  sources: readonly Source[],
  spec: Spec,
  label: string,
): Promise<Output[]> {
  return job.map(
    step,
    sources.map((source) => ({ source, spec })),
    label,
  );
}

async function poolOne<Source>(
  job: Job,
  steps: Steps<Source>,
  sources: readonly Source[],
  { compare, ...spec }: ModelRequest,
): Promise<ModelResult> {
  const pooled = poolFits(await each(job, steps.fit, sources, spec, 'fits'), spec);
  if (compare === undefined) return pooled;
  const nested = { ...spec, compare };
  const comparison = await compareFits(
    await each(job, steps.compare, sources, nested, 'comparisons'),
    nested,
    (coefficients) => each(job, steps.likelihood, sources, { ...nested, coefficients }, 'likelihoods'),
  );
  return { ...pooled, comparison };
}

function resultOf(
  models: readonly ModelResult[],
  means: Table | undefined,
  meansWarnings: readonly string[],
): PoolingResult {
  const named = Object.entries({
    pooled: acrossModels(models.map(({ pooled }) => pooled)),
    ratios: acrossModels(models.map(({ ratios }) => ratios)),
    r_squared: acrossModels(models.map(({ rSquared }) => rSquared)),
    comparison: acrossModels(models.map(({ comparison }) => comparison?.table)),
    means,
    monte_carlo: acrossModels(models.map(({ monteCarlo }) => monteCarlo)),
  }).flatMap(([name, table]) => (table ? [[name, table] as const] : []));
  const warnings = models.flatMap((model) => [...model.warnings, ...(model.comparison?.warnings ?? [])]);
  return {
    tables: Object.fromEntries(named),
    headline: named.map(([name]) => name).filter((name) => name !== 'monte_carlo'),
    figures: models.map(({ figure }, index) =>
      models.length > 1 ? { ...figure, title: `${figure.title} of model ${index + 1}` } : figure,
    ),
    warnings: [...new Set([...warnings, ...meansWarnings])],
  };
}

export function definePooling<Source>(
  analysis: string,
  complete: (table: Table, source: Source) => Table,
): Pooling<Source> {
  const step = <Spec, Output>(name: string, run: (table: Table, spec: Spec) => Output): Step<Source, Spec, Output> =>
    defineTask(`${analysis}.${name}`, (table, { source, spec }) => run(complete(table, source), spec));
  const steps: Steps<Source> = {
    fit: step('fit', fitModel),
    compare: step('compare', fitNested),
    likelihood: step('likelihood', (table, spec) => likelihoodRatioAt(table, spec, spec.coefficients)),
    means: step('means', averagesOf),
  };
  return {
    tasks: Object.values(steps),
    async run(job, table, { models, means, sources }): Promise<PoolingResult> {
      const results: ModelResult[] = [];
      for (const model of models) {
        const columns = modelFrame(table, model).inputs.map(({ name }) => name);
        results.push(await poolOne(job, steps, sources(columns), model));
      }
      if (means.length === 0) return resultOf(results, undefined, []);
      const averages = await each(job, steps.means, sources(means), means, 'means');
      return resultOf(results, meansTable(table, means, averages), mergedWarnings(averages));
    },
  };
}

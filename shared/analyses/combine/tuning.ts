/**
 * Chooses a penalty by leaving studies out. A fold's loss is −2 times the log-likelihood of its studies, less that under
 * uncorrelated variables, so that studies of different variables are comparable. It is counted per degree of freedom.
 */
import { InputError } from '../../errors.js';
import { failedScore, pickBest, scoreFolds, type Trial } from '../../methods/tuning/best.js';
import { assignFolds } from '../../methods/tuning/folds.js';
import type { Axis } from '../../methods/tuning/grid.js';
import { fitWishart } from '../../methods/wishart/fit.js';
import { diagonalStart, pooledVariances } from '../../methods/wishart/starts.js';
import type { Structure } from '../../methods/wishart/structure.js';
import { addBlock, logLikelihood, type Study, totalDf } from '../../methods/wishart/study.js';
import { entry, makeMatrix, submatrix } from '../../numerics/matrix.js';
import { defineTask, type Job, type Shared } from '../define.js';
import type { Search } from '../tuning/search.js';
import { type CombineOptions, lambdasOf, MOST_FOLDS } from './options.js';
import type { Problem } from './problem.js';

type Sparse = NonNullable<CombineOptions['sparse']>;

const PATH_LENGTH = 10;
/** The default path falls to this share of its first penalty. */
const PATH_END = 0.01;
/** A loss needs fewer digits than an estimate. */
const FOLD_TOLERANCE = 1e-5;

interface FoldInput {
  readonly problem: Problem;
  readonly leftOut: readonly number[];
  readonly structure: Structure;
  readonly tolerance: number;
  readonly steps: number;
}

export function sparseStructure(sparse: Sparse, lambda: number): Structure {
  return { kind: `sparse-${sparse}`, lambda };
}

/** The study on the variables that `places` has, renumbered. */
function within({ variables, df, matrix }: Study, places: ReadonlyMap<number, number>): Study {
  const kept = [...variables.keys()].filter((i) => places.has(variables[i]));
  return { variables: kept.map((i) => places.get(variables[i]) ?? 0), df, matrix: submatrix(matrix, kept, kept) };
}

export const foldTask = defineTask('combine.fold', (_, { problem, leftOut, ...options }: FoldInput) => {
  const rest = problem.studies.filter((_study, i) => !leftOut.includes(i));
  const known = [...new Set(rest.flatMap(({ variables }) => [...variables]))].sort((a, b) => a - b);
  const places = new Map(known.map((variable, place) => [variable, place]));
  const training = rest.map((study) => within(study, places));
  const test = leftOut.map((i) => within(problem.studies[i], places)).filter(({ variables }) => variables.length > 1);
  if (test.length === 0) return { loss: 0, df: 0, converged: true };
  const { covariance, converged } = fitWishart(training, known.length, options);
  const gain = logLikelihood(test, covariance) - logLikelihood(test, diagonalStart(training, known.length));
  return { loss: -2 * gain, df: totalDf(test), converged };
});

/** Penalties that fall from the least at which the diagonal matrix is a stationary point. */
export const pathTask = defineTask('combine.path', (_, { problem, sparse }: { problem: Problem; sparse: Sparse }) => {
  const size = problem.variables.length;
  const mean = makeMatrix(size, size);
  const total = totalDf(problem.studies);
  for (const { variables, df, matrix } of problem.studies) addBlock(mean, variables, matrix, df / total);
  const variances = pooledVariances(problem.studies, size);
  let largest = 0;
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < j; i++) {
      const unit = sparse === 'covariance' ? variances[i] * variances[j] : 1;
      largest = Math.max(largest, Math.abs(entry(mean, i, j)) / unit);
    }
  }
  const at = (step: number): number => Number((largest * PATH_END ** (step / (PATH_LENGTH - 1))).toPrecision(3));
  return [...new Set(Array.from({ length: PATH_LENGTH }, (_value, step) => at(step)))];
});

function foldsOf(job: Job, studyCount: number, folds = Math.min(MOST_FOLDS, studyCount)): number[][] {
  if (studyCount < 2) throw new InputError('lambda: tuning leaves studies out, but there is only one; give one value');
  if (folds > studyCount) {
    throw new InputError(`folds: ${studyCount} studies cannot fill ${folds} folds; give at most ${studyCount}`);
  }
  const assignment = assignFolds(studyCount, { folds }, job.random);
  const members = Array.from({ length: folds }, (_, fold) =>
    [...assignment.keys()].filter((i) => assignment[i] === fold),
  );
  return members.sort((a, b) => a[0] - b[0]);
}

export interface Penalty {
  readonly lambda: number;
  readonly search?: Search;
  readonly warnings: readonly string[];
}

export async function choosePenalty(
  job: Job,
  problem: Shared<Problem>,
  studyCount: number,
  sparse: Sparse,
  options: CombineOptions,
): Promise<Penalty> {
  const lambdas = lambdasOf(options) ?? (await job.run(pathTask, { problem, sparse }, 'choosing penalties'));
  if (lambdas.length === 1) return { lambda: lambdas[0], warnings: [] };
  const folds = foldsOf(job, studyCount, options.folds);
  const limits = { tolerance: options.tolerance ?? FOLD_TOLERANCE, steps: options.iterations };
  const inputs = lambdas.flatMap((lambda) =>
    folds.map((leftOut) => ({ problem, leftOut, structure: sparseStructure(sparse, lambda), ...limits })),
  );
  const outputs = await job.map(foldTask, inputs, 'leaving studies out');
  if (outputs.every(({ df }) => df === 0)) {
    throw new InputError(
      'lambda: no study shares two variables with the rest, so none can test a penalty; give one value',
    );
  }
  const trials = lambdas.map((lambda, i): Trial => {
    const own = outputs.slice(i * folds.length, (i + 1) * folds.length);
    const [losses, dfs] = [own.map(({ loss }) => loss), own.map(({ df }) => df)];
    const score = losses.every(Number.isFinite) ? scoreFolds(losses, dfs) : failedScore('an estimate was singular');
    return { point: { lambda }, ...score };
  });
  const axes: Axis[] = [{ name: 'lambda', values: lambdas, simpler: 'larger' }];
  const best = pickBest(axes, trials, options.rule);
  const unfinished = outputs.filter(({ converged }) => !converged).length;
  const warnings: string[] = [];
  if (unfinished > 0) {
    warnings.push(`${unfinished} of the ${outputs.length} fits that tuned lambda did not converge; raise iterations.`);
  }
  if (best === lambdas.length - 1 && lambdas[best] > 0) {
    warnings.push(`The best lambda, ${lambdas[best]}, is the smallest that was tried; try smaller ones.`);
  }
  return { lambda: lambdas[best], search: { axes, trials, best }, warnings };
}

/** Scores every point of the grid on every fold. */
import { failedScore, scoreFolds, type Trial } from '../../methods/tuning/best.js';
import type { LossName } from '../../methods/tuning/losses.js';
import type { Point } from '../../methods/tuning/parameter.js';
import type { Job, Shared } from '../define.js';
import { type FoldOutput, foldTask, type Outcome } from './fold-task.js';
import { type Bundle, bundlesOf } from './grid.js';
import type { CvOptions } from './options.js';
import type { Folds, Problem } from './problem.js';

export interface CvTrial extends Trial {
  /** NaN unless it was asked for. */
  readonly training: number;
}

export interface Design {
  readonly options: CvOptions;
  readonly problem: Shared<Problem>;
  readonly folds: Folds;
  readonly loss: LossName;
}

interface Split {
  readonly place: { readonly assignment: Shared<Int32Array>; readonly repeat: number; readonly fold: number };
  /** The numbers of test and of training rows. */
  readonly sizes: readonly [number, number];
}

/** Outputs are reduced after about this many tasks, which bounds the plan's memory. */
const TASKS_IN_ROUND = 20_000;
const ONE_CLASS = 'AUC is not defined in a fold whose test rows are all of one class';

async function splitsOf(job: Job, { count, assignments }: Folds): Promise<Split[]> {
  const shared = await Promise.all(assignments.map((assignment) => job.share(assignment)));
  return assignments.flatMap((codes, repeat) => {
    const sizes = new Array<number>(count).fill(0);
    for (const fold of codes) sizes[fold]++;
    return sizes.map(
      (size, fold): Split => ({
        place: { assignment: shared[repeat], repeat, fold },
        sizes: [size, codes.length - size],
      }),
    );
  });
}

function trialOf(point: Point, outcomes: readonly Outcome[], splits: readonly Split[], repeats: number): CvTrial {
  const scored = outcomes.filter((outcome) => typeof outcome !== 'string');
  const undefinedLoss = scored.every(([sum]) => sum === null) ? `${ONE_CLASS}; use fewer folds` : undefined;
  const reason = outcomes.find((outcome) => typeof outcome === 'string') ?? undefinedLoss;
  if (reason !== undefined) return { point, ...failedScore(reason), training: Number.NaN };
  const [test, training] = [0, 1].map((part) => {
    const counts = splits.map(({ sizes }, i) => (scored[i][part] === null ? 0 : sizes[part]));
    return scoreFolds(
      scored.map((sums) => sums[part] ?? 0),
      counts,
      repeats,
    );
  });
  return { point, ...test, training: training.loss };
}

/** For each bundle, its output on each split. Tasks that prepare a fold in the same way are sent together. */
async function runRound(
  job: Job,
  design: Design,
  bundles: readonly Bundle[],
  splits: readonly Split[],
): Promise<FoldOutput[][]> {
  const { problem, loss, options } = design;

  const { trainingError } = options;
  const inputs = splits.flatMap(({ place }) =>
    bundles.map(({ steps, points }) => ({ problem, ...place, steps, points, loss, trainingError })),
  );
  const outputs = await job.map(foldTask, inputs, 'folds');
  return bundles.map((_, index) => splits.map((_, split) => outputs[split * bundles.length + index]));
}

export async function scoreGrid(
  job: Job,
  design: Design,
  grid: readonly Point[],
): Promise<{ trials: CvTrial[]; warnings: string[] }> {
  const splits = await splitsOf(job, design.folds);
  const bundles = bundlesOf(design.options, grid);
  const trials = new Array<CvTrial>(grid.length);
  const warnings = new Set<string>();
  job.announce?.(bundles.length * splits.length);
  const size = Math.ceil(TASKS_IN_ROUND / splits.length);
  for (let first = 0; first < bundles.length; first += size) {
    const round = bundles.slice(first, first + size);
    for (const [index, outputs] of (await runRound(job, design, round, splits)).entries()) {
      for (const warning of outputs.flatMap((output) => output.warnings)) warnings.add(warning);
      if (outputs.some(({ outcomes }) => outcomes[0][0] === null))
        warnings.add(`${ONE_CLASS}, so such folds were left out.`);
      for (const [i, place] of round[index].places.entries()) {
        trials[place] = trialOf(
          grid[place],
          outputs.map(({ outcomes }) => outcomes[i]),
          splits,
          design.options.repeats,
        );
      }
    }
  }
  return { trials, warnings: [...warnings] };
}

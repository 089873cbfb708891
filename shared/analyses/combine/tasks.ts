/** The tasks of `combine` that read the studies, fit them and describe the fit. */
import { fitWishart, type WishartFit } from '../../methods/wishart/fit.js';
import { type Estimand, standardErrors } from '../../methods/wishart/information.js';
import { randomStart } from '../../methods/wishart/starts.js';
import type { Structure } from '../../methods/wishart/structure.js';
import type { Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { defineTask } from '../define.js';
import { correlationFigure, observedPairsFigure } from '../matrices/figures.js';
import { coverageOf } from './coverage.js';
import { type InputOptions, type MatrixFile, readStudies } from './input.js';
import { type Problem, problemOf } from './problem.js';

export interface FitSettings {
  readonly structure: Structure;
  readonly tolerance?: number;
  readonly steps: number;
}

export const readTask = defineTask(
  'combine.read',
  (table, { files, options }: { files: readonly MatrixFile[]; options: InputOptions }) => {
    const problem = problemOf(readStudies(table, files, options), options);
    const coverage = coverageOf(problem.studies, problem.variables.length);
    return { problem, coverage, figure: observedPairsFigure(problem.variables, coverage.counts, 'studies') };
  },
);

/** Of the numbered starts, 0 is the method's own and the rest are random. */
function startOf({ studies, variables }: Problem, start: number | Matrix, random: Random): Matrix | undefined {
  if (typeof start !== 'number') return start;
  if (start === 0) return undefined;
  return randomStart(studies, variables.length, random.derive('start', start));
}

export const fitTask = defineTask(
  'combine.fit',
  (
    _,
    { problem, start, settings }: { problem: Problem; start: number | Matrix; settings: FitSettings },
    random,
  ): WishartFit =>
    fitWishart(problem.studies, problem.variables.length, { ...settings, start: startOf(problem, start, random) }),
);

interface DescribeInput {
  readonly problem: Problem;
  readonly covariance: Matrix;
  /** Without it there are no standard errors. */
  readonly estimand: Estimand | null;
}

export const describeTask = defineTask('combine.describe', (_, { problem, covariance, estimand }: DescribeInput) => ({
  errors: (estimand && standardErrors(problem.studies, covariance, estimand)) ?? null,
  figure: correlationFigure(problem.variables, covariance, 'Pooled correlations'),
}));

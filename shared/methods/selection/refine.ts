/**
 * Climbs the BIC of the whole model from the scan's S, by adding, dropping or exchanging one column. The scan never
 * takes a column back, so a redundant column that was ranked first would otherwise keep the place of its source.
 * Every move is scored on one set of expected sums, and only the best few are fitted.
 */
import { cholesky, logDeterminant } from '../../numerics/cholesky.js';
import { centredSums, type Sums, sumOfMatrices } from '../../numerics/latent-mixture.js';
import { addToDiagonal, diagonalOf, entry, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { unitDiagonal } from '../../numerics/symmetric.js';
import { expectation, type JointFit } from './joint-fit.js';
import { maximise, narrowSums, proportionsOf } from './maximise.js';
import { type Problem, parameterCount, type Structure, wholeClusters } from './model.js';
import { scoreRegressors, toggled } from './regressors.js';
import { freshPartition, weightedSums } from './scan.js';
import { decideCloseCall, glance, mightReach, settle, surveyOthers, withBestForms } from './settle.js';

const RELAXING_STEPS = 2;
/** How many additions, removals and exchanges are fitted in a round, of each. */
const SHORTLIST = 2;
/** A column of S may be exchanged for this many others: those that correlate with it most. */
const STAND_INS = 10;
const RESTARTS = 2;
/** A smaller gain in BIC may be only a further few steps of EM. */
const LEAST_GAIN = 1;

/**
 * The clusters' sums of all columns. Gaps filled under a model favour that model, so a few EM steps under one free
 * covariance follow, which holds no column to a role.
 */
function overview(problem: Problem, start: Sums): Sums {
  const all = problem.columns.map((_, j) => j);
  let sums = start;
  for (let step = 0; step < RELAXING_STEPS; step++) {
    const moments = sums.clusters.map(centredSums);
    const pooled = sumOfMatrices(moments.map(({ scatter }) => scatter));
    const covariance = { ...pooled, data: pooled.data.map((value) => value / problem.values.columns) };
    addToDiagonal(
      covariance,
      diagonalOf(covariance).map((value) => value / problem.values.columns),
    );
    const clusters = moments.map(({ mean }) => ({ mean, covariance }));
    sums =
      expectation(
        problem,
        all,
        [],
        { proportions: proportionsOf(sums), clusters, coefficients: [] },
        new Float64Array(),
      )?.sums ?? sums;
  }
  return sums;
}

interface Move {
  readonly clustering: readonly number[];
  readonly others: readonly number[];
  readonly sums: Sums;
}

function moveTo(problem: Problem, wide: Sums, members: readonly number[]): Move {
  const all = problem.columns.map((_, j) => j);
  const [clustering, others] = [all.filter((j) => members.includes(j)), all.filter((j) => !members.includes(j))];
  return { clustering, others, sums: narrowSums(problem, wide, all, clustering, others) };
}

/** The expected BIC with R = S, less that of a model with every column in W, up to a constant. */
function promise(problem: Problem, wide: Sums, members: readonly number[]): number {
  const { clustering, others, sums } = moveTo(problem, wide, members);
  const rowCount = problem.values.columns;
  const alone: Structure = {
    clustering,
    regressors: [],
    redundant: [],
    independent: others,
    regressionForm: 'diagonal',
    independentForm: 'diagonal',
  };
  const parameters = maximise(problem, alone, { ...sums, responses: [] });
  if (!parameters) return Number.NEGATIVE_INFINITY;
  let gain = diagonalOf(centredSums(sumOfMatrices(sums.clusters)).scatter).reduce(
    (sum, squares) => sum + Math.log(squares / rowCount),
    0,
  );
  for (const [k, { covariance }] of parameters.clusters.entries()) {
    const factor = cholesky(covariance);
    if (!factor) return Number.NEGATIVE_INFINITY;
    gain -= parameters.proportions[k] * logDeterminant(factor);
  }
  // The regressions are weighted by their observed cells, so the mixture is too.
  const cells = problem.columns.reduce((sum, { count }) => sum + count, 0) / problem.columns.length;
  const { score } = scoreRegressors(problem, { clustering, others, sums: sums.responses }, clustering);
  return cells * gain + score - parameterCount(problem, alone) * Math.log(rowCount);
}

/** The most promising moves of each kind, best first. */
function shortlist(problem: Problem, wide: Sums, clustering: readonly number[]): Move[] {
  const ranked = (sets: number[][]): { members: number[]; score: number }[] =>
    sets.map((members) => ({ members, score: promise(problem, wide, members) })).sort(byScore);
  const outside = problem.columns.map((_, j) => j).filter((j) => !clustering.includes(j));
  const additions = ranked(outside.map((j) => toggled(clustering, j)));
  const removals = ranked(clustering.length > 1 ? clustering.map((j) => toggled(clustering, j)) : []);
  const correlations = unitDiagonal(centredSums(sumOfMatrices(wide.clusters)).scatter);
  const standIns = (j: number): number[] =>
    [...outside]
      .sort((a, b) => Math.abs(entry(correlations, b, j)) - Math.abs(entry(correlations, a, j)))
      .slice(0, STAND_INS);
  const exchanges = ranked(clustering.flatMap((j) => standIns(j).map((other) => [...toggled(clustering, j), other])));
  return [additions, removals, exchanges]
    .flatMap((moves) => moves.slice(0, SHORTLIST))
    .sort(byScore)
    .map(({ members }) => moveTo(problem, wide, members));
}

function byScore(a: { score: number }, b: { score: number }): number {
  return b.score - a.score || 0;
}

/** The same S from new partitions of its expected values. */
function restarts(problem: Problem, fit: JointFit, random: Random): Move[] {
  const { candidates, sums } = surveyOthers(problem, fit);
  return Array.from({ length: RESTARTS }, (_, start) => {
    const partition = freshPartition(problem, fit.expected, candidates.clustering, random.derive(start));
    return { ...candidates, sums: { ...weightedSums(fit.expected, partition), responses: sums.responses } };
  });
}

/** The search moves among fits with diagonal forms, and judges each by its best allowed forms. */
interface Position {
  readonly diagonal: JointFit;
  readonly formed: JointFit;
  readonly bic: number;
}

function positionOf(problem: Problem, diagonal: JointFit | undefined): Position | undefined {
  const formed = diagonal && withBestForms(problem, diagonal);
  return diagonal && formed && { diagonal, formed, bic: formed.bic };
}

function firstBetter(problem: Problem, moves: readonly Move[], here: Position | undefined): Position | undefined {
  const target = here ? Math.min(here.bic, here.diagonal.bic) : Number.NEGATIVE_INFINITY;
  // Correlated errors can make up for any deficit of the diagonal fit.
  const mayCorrelate = problem.regressionForms.includes('full');
  for (const { clustering, others, sums } of moves) {
    const fit = glance(problem, clustering, others, sums, target);
    if (!fit || !(mayCorrelate || mightReach(problem, fit, target))) continue;
    const there = positionOf(problem, settle(problem, fit));
    if (there && (!here || there.bic > here.bic + LEAST_GAIN)) return there;
  }
  return undefined;
}

/** Gives every column a role. `settled` is false if moves still paid when the rounds ran out. */
export function refineRoles(
  problem: Problem,
  filled: Matrix,
  scanned: JointFit,
  random: Random,
): { fit: JointFit; settled: boolean } | undefined {
  const all = problem.columns.map((_, j) => j);
  const first = overview(problem, weightedSums(filled, scanned.probabilities));
  let here =
    firstBetter(problem, [moveTo(problem, first, scanned.structure.clustering)], undefined) ??
    firstBetter(problem, shortlist(problem, first, scanned.structure.clustering), undefined);
  for (let round = 0; here && round < 20 + 2 * all.length; round++) {
    const { diagonal, bic } = here;
    const whole = {
      ...diagonal.parameters,
      clusters: wholeClusters(problem, diagonal.structure, diagonal.parameters),
      coefficients: [],
    };
    const wide = overview(problem, expectation(problem, all, [], whole, new Float64Array())?.sums ?? first);
    const next: Position | undefined =
      firstBetter(problem, shortlist(problem, wide, diagonal.structure.clustering), here) ??
      firstBetter(problem, problem.k > 1 ? restarts(problem, diagonal, random.derive(round)) : [], here) ??
      positionOf(problem, decideCloseCall(problem, diagonal));
    if (!next || next.bic <= bic) return { fit: here.formed, settled: true };
    here = next;
  }
  return here && { fit: here.formed, settled: false };
}

/**
 * The unrestricted estimate. What peel.ts leaves is climbed as Σ = LLᵀ, with L square, so every point is a covariance
 * matrix and a singular maximum is reached as fast as any other. The gradient is ML, for the summed score M. An EM step
 * is, to first order, ½A⁻¹ML with A = Σ⁻¹Σᵢνᵢ, as if every study held every variable. A = ΣᵢνᵢΣₐₐ⁻¹ counts only what
 * each does hold, and so takes far longer steps to the same maximum.
 */
import { inverse, rankRevealingCholesky } from '../../numerics/cholesky.js';
import { climb, type Slope } from '../../numerics/climb.js';
import { entry, type Matrix, makeMatrix, setEntry, submatrix } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import { completeByDeterminant } from './complete.js';
import type { Estimate, Limits } from './em.js';
import { peel, unpeel } from './peel.js';
import { addBlock, logLikelihood, type Study, sumTerms, totalDf } from './study.js';

/** A⁻¹ changes little after the early steps, so it is renewed only now and then. */
const EARLY_STEPS = 8;
const REFRESH = 8;
const MANY_CELLS = 2000;

/**
 * Large studies seldom fit one positive definite matrix, and the last approach to a singular maximum is slow. Moving a
 * cell by x standard errors is worth about x²/2, so at the default tolerance this is 0.005 standard errors for each.
 */
function negligibleGain(studies: readonly Study[], size: number, { tolerance }: Limits): number {
  const reported = studies.reduce((sum, { variables }) => sum + variables.length ** 2 / 2, 0);
  const cells = Math.min(reported, size ** 2 / 2);
  return cells > MANY_CELLS ? 100 * tolerance * cells : 0;
}

function climbRoot(studies: readonly Study[], start: Matrix, limits: Limits): Estimate | undefined {
  const size = start.rows;
  const covarianceAt = (point: Float64Array): Matrix => crossProduct(makeMatrix(size, size, point), { ofRows: true });
  let guess = makeMatrix(0, 0);
  let uses = 0;
  const slopeAt = (point: Float64Array): Slope | undefined => {
    const sum = sumTerms(studies, covarianceAt(point));
    if (!sum) return undefined;
    let gradient: Float64Array | undefined;
    return {
      objective: sum.loglik,
      // A trial that is refused needs none.
      get gradient(): Float64Array {
        gradient ??= multiply(sum.score, makeMatrix(size, size, point)).data;
        return gradient;
      },
      precondition: (vector) => {
        if (uses < EARLY_STEPS || uses % REFRESH === 0) guess = inverse(rankRevealingCholesky(sum.weight));
        uses++;
        return multiply(guess, makeMatrix(size, size, vector)).data;
      },
    };
  };
  const root = rankRevealingCholesky(start).lower.data;
  const top = climb(slopeAt, root, limits, totalDf(studies) * size, negligibleGain(studies, size, limits));
  if (!top) return undefined;
  const { point, ...course } = top;
  return { ...course, covariance: completeByDeterminant(covarianceAt(point), studies) };
}

/** For studies in standard units. Undefined if the start is not positive definite. */
export function fitFree(studies: readonly Study[], start: Matrix, limits: Limits): Estimate | undefined {
  const size = start.rows;
  const { core, layers, loglik } = peel(studies, size);
  const kept = [...new Set(core.flatMap(({ variables }) => [...variables]))].sort((a, b) => a - b);
  const places = new Map(kept.map((variable, place) => [variable, place]));
  const renumbered = core.map((study) => ({
    ...study,
    variables: Array.from(study.variables, (variable) => places.get(variable) as number),
  }));
  const estimate =
    kept.length > 0
      ? climbRoot(renumbered, submatrix(start, kept, kept), limits)
      : { covariance: makeMatrix(0, 0), trace: [0], steps: 1, converged: true };
  if (!estimate) return undefined;
  const covariance = makeMatrix(size, size);
  addBlock(covariance, kept, estimate.covariance);
  unpeel(covariance, layers);
  // A variable that no study holds, as when one is left out, keeps its starting variance.
  for (let i = 0; i < size; i++) if (entry(covariance, i, i) === 0) setEntry(covariance, i, i, entry(start, i, i));
  const trace = estimate.trace.map((value) => value + loglik);
  if (layers.length > 0) trace.unshift(logLikelihood(studies, start));
  return { ...estimate, covariance, trace };
}

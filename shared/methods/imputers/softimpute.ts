/** Matrix completion with a nuclear-norm penalty, as an imputation method. */
import { columnOf } from '../../numerics/matrix.js';
import type { FitContext } from '../learners/learner.js';
import { type Completion, type Components, completeRows, fittedAt } from '../low-rank/factors.js';
import { softImpute, softImputePath } from '../low-rank/soft-impute.js';
import { zeroFilledSvd } from '../low-rank/zero-filled.js';
import type { Incomplete } from './imputer.js';
import { withMeansInEmptyRows } from './low-rank.js';
import { observedMoments } from './mean.js';

const FINAL = { tolerance: 1e-5 };
/** Enough to compare the losses of several λ. */
const TUNING = { tolerance: 1e-3 };
const CANDIDATES = 10;
/** A small λ gives nearly full rank, which is cheap only while the matrix's shorter side is no longer than this. */
const SHORT_SIDE = 100;

function squaresAboutMean(values: Float64Array): number {
  const { centre } = observedMoments(values);
  return values.reduce((sum, value) => sum + ((value - centre) ** 2 || 0), 0);
}

/** Evenly spaced in logarithm, from half the λ that makes the fit zero to a fraction of a typical singular value. */
function defaultLambdas({ x, names }: Incomplete): number[] {
  const side = Math.min(x.rows, x.columns);
  const largest = zeroFilledSvd(x, 1).values[0] || 1;
  const spread = Math.sqrt(names.reduce((sum, _, j) => sum + squaresAboutMean(columnOf(x, j)), 0)) || largest;
  const top = Math.min(largest, spread) / 2;
  const bottom = spread / Math.sqrt(side) / (side <= SHORT_SIDE ? 50 : 4);
  const at = (place: number): number => top * (bottom / top) ** (place / (CANDIDATES - 1));
  return [...new Set(Array.from({ length: CANDIDATES }, (_, place) => Number(at(place).toPrecision(3))))];
}

function warnOfFit(fit: Completion, lambda: number, { warn }: FitContext): void {
  if (!fit.converged) {
    warn(`Soft-impute with lambda ${lambda} did not converge in ${fit.iterations} iterations; try a larger lambda.`);
  } else if (fit.values.length === 0) {
    warn(`Soft-impute with lambda ${lambda} shrinks the whole fit to zero; try a smaller lambda.`);
  }
}

interface Model extends Components {
  readonly lambda: number;
}

export const softImputer = withMeansInEmptyRows<Model>({
  name: 'softimpute',
  parameters: {
    lambda: { type: 'number', above: 0, simpler: 'larger', description: 'the penalty on the sum of singular values' },
  },
  understatesVariance: true,
  numbersOnly: true,
  defaults: (data, { lambda }) => ({ lambda: lambda ?? defaultLambdas(data) }),
  fit({ x }, point, context): Model {
    const lambda = Number(point.lambda);
    const fit = softImpute(x, lambda, FINAL);
    warnOfFit(fit, lambda, context);
    return { values: fit.values, loadings: fit.loadings, lambda };
  },
  apply: (model, x) => completeRows(model, model.lambda, x),
  path: {
    parameters: ['lambda'],
    predict({ x }, points, cells, context, emit): void {
      const lambdas = points.map(({ lambda }) => Number(lambda));
      softImputePath(x, lambdas, points.length > 1 ? TUNING : FINAL, (place, fit) => {
        // Among several λ, a fit of zero is only a poor candidate.
        if (points.length === 1 || !fit.converged) warnOfFit(fit, lambdas[place], context);
        emit(place, fittedAt(fit, cells.rows, cells.columns));
      });
    },
  },
});

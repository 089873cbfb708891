/** Compound symmetry and AR(1): one variance σ², and correlations that one number ρ gives for each lag |i − j|. */
import { diagonalOf, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { mean } from '../../numerics/vector.js';
import type { Estimate, Limits } from './em.js';
import { fitParametric } from './parametric.js';
import type { Study } from './study.js';

/** Keeps Σ positive definite to working precision when the maximum lies at an end of ρ's range. */
const MARGIN = 1 - 1e-7;

export function fitByLag(
  studies: readonly Study[],
  kind: 'compound' | 'ar1',
  start: Matrix,
  limits: Limits,
): Estimate | undefined {
  const size = start.rows;
  const lowest = kind === 'ar1' ? -1 : -1 / Math.max(1, size - 1);
  const unit = mean(diagonalOf(start));
  // θ = (log σ² in that unit, an angle whose sine spans ρ's range).
  const read = ([logVariance, angle]: Float64Array): { variance: number; correlation: number } => ({
    variance: unit * Math.exp(logVariance),
    correlation: (1 + lowest + (1 - lowest) * MARGIN * Math.sin(angle)) / 2,
  });
  const model = (parameters: Float64Array): Matrix => {
    const { variance, correlation } = read(parameters);
    const cells = Array.from(
      { length: size },
      (_, lag) => variance * correlation ** (kind === 'ar1' ? lag : Math.sign(lag)),
    );
    const covariance = makeMatrix(size, size);
    for (let j = 0; j < size; j++) for (let i = 0; i < size; i++) setEntry(covariance, i, j, cells[Math.abs(i - j)]);
    return covariance;
  };
  // AR(1) can have a maximum for each sign of ρ. They tie if only even lags were observed, and the positive one is kept.
  const [first, second] = (kind === 'ar1' ? [0.3, -0.3] : [-0.3]).map((angle) =>
    fitParametric(studies, model, Float64Array.of(0, angle), limits),
  );
  if (!first) return undefined;
  const height = ({ trace }: Estimate): number => trace[trace.length - 1];
  const { parameters, ...best } = second && height(second) > height(first) + 1e-6 ? second : first;
  return { ...best, ...read(parameters) };
}

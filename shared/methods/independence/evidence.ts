/** What the tests compute on one table before it becomes a p-value, which is what pooling over imputations needs. */
import { chiSquaredTail, normalTail, tTail } from '../../numerics/distributions.js';
import { mean, variance } from '../../numerics/vector.js';
import { poolChiSquared } from '../pooled-chi-squared.js';
import type { IndependenceTest, PairTest } from './test.js';

/** Under independence, a chi-squared value on `df` degrees of freedom, or a normal one with variance 1 / `df`. */
export interface Evidence {
  readonly value: number;
  readonly df: number;
}

/** It is called with x < y, and gives undefined if the rows cannot tell. */
export type Statistic = (x: number, y: number, set: readonly number[]) => Evidence | undefined;

/** The p-value from one table, or from several imputations. */
export type Reference = (evidence: readonly Evidence[]) => number;

/** Over imputations, Rubin's rules with his large-sample degrees of freedom. */
export function normalReference(evidence: readonly Evidence[]): number {
  const m = evidence.length;
  if (m === 1) return 2 * normalTail(Math.abs(evidence[0].value) * Math.sqrt(evidence[0].df));
  const values = evidence.map(({ value }) => value);
  const added = (1 + 1 / m) * variance(values);
  const total = mean(evidence.map(({ df }) => 1 / df)) + added;
  return 2 * tTail(Math.abs(mean(values)) / Math.sqrt(total), (m - 1) * (total / added) ** 2);
}

/** Over imputations, D2. Their degrees of freedom differ when a rare cell is empty in some, so the mean is taken. */
export function chiSquaredReference(evidence: readonly Evidence[]): number {
  if (evidence.length === 1) return chiSquaredTail(evidence[0].value, evidence[0].df);
  const values = evidence.map(({ value }) => value);
  return poolChiSquared(values, mean(evidence.map(({ df }) => df))).p;
}

/** After this many pairs (x, y), (x, y + 1), … given nothing, the caller is taken to be scanning all pairs. */
const SCAN_LENGTH = 8;

function pValue(
  statistics: readonly Statistic[],
  reference: Reference,
  x: number,
  y: number,
  set: readonly number[],
): number {
  const evidence: Evidence[] = [];
  for (const statistic of statistics) {
    const found = statistic(Math.min(x, y), Math.max(x, y), set);
    if (!found) return Number.NaN;
    evidence.push(found);
  }
  return reference(evidence);
}

/**
 * There is one statistic for each table, and the test cannot be computed if any of them cannot. `scanners` give the same
 * values, to rounding, for a scan of all pairs. Which is used depends on nothing before the call of `given`.
 */
export function testFrom(
  statistics: readonly Statistic[],
  reference: Reference,
  scanners = statistics,
): IndependenceTest {
  return {
    given(set): PairTest {
      let [lastX, lastY, run] = [-1, -1, 0];
      return (x, y) => {
        run = set.length === 0 && x === lastX && y === lastY + 1 && y > x ? run + 1 : 0;
        lastX = x;
        lastY = y;
        return pValue(run < SCAN_LENGTH ? statistics : scanners, reference, x, y, set);
      };
    },
  };
}

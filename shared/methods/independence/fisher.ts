/**
 * Fisher's z test of a zero partial correlation r, from the correlation matrix of n complete rows:
 * √(n − |S| − 3) · atanh(r) is standard normal when the data are Gaussian and the pair is independent given S.
 */
import { type CorrelationTiles, correlationReader } from '../../numerics/correlation-tiles.js';
import { normalQuantile, normalTail } from '../../numerics/distributions.js';
import { PartialCorrelations } from '../../numerics/partial-correlation.js';
import type { IndependenceTest, PairTest } from './test.js';

/** Leaves a correlation within rounding of the critical one to be decided by its p-value. */
const MARGIN = 1 + 1e-9;

export function fisherTest(tiles: CorrelationTiles, rows: number): IndependenceTest {
  const partial = new PartialCorrelations(correlationReader(tiles));
  const level = { size: -1, floor: 0, scale: 0, critical: 1, certain: 0 };
  const pair: PairTest = (x, y) => {
    const r = Math.abs(partial.between(x, y));
    if (r < level.certain) return 1;
    return r > level.critical ? 0 : 2 * normalTail(level.scale * Math.atanh(r));
  };
  return {
    given(set, floor = 0, verdictOnly = false): PairTest {
      if (rows - set.length - 3 < 1) return () => Number.NaN;
      if (set.length !== level.size || floor !== level.floor) {
        level.size = set.length;
        level.floor = floor;
        level.scale = Math.sqrt(rows - set.length - 3);
        level.critical = Math.min(1, MARGIN * Math.tanh(-normalQuantile(floor / 2) / level.scale));
      }
      level.certain = verdictOnly ? level.critical / MARGIN ** 2 : 0;
      partial.condition(set);
      return pair;
    },
  };
}

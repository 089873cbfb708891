/** How often D1, D2 and D3 reject a true hypothesis: that a factor with three levels and gaps has no effect. */
import { Random } from '../../shared/numerics/random.js';
import { factorX } from './gappy-tables.js';
import { CHAINS } from './intervals.js';
import { percent, repeat, resultRows, type Study } from './study.js';

const JOB = { ...CHAINS, methods: { x: 'multinomial' }, compare: 'y ~ z' };
const LEVEL = 0.05;
const [LEAST_PERCENT, MOST_PERCENT] = [3, 7];

export const study: Study = async (replications = 1000) => {
  const simulate = factorX(3, 0);
  const results = await repeat(replications, (index) =>
    resultRows('mice', simulate(new Random(1, 'test-size', index)), JOB, index, 'comparison'),
  );
  const sizes = results[0].map(({ test }, place) => ({
    test: String(test),
    size: percent(results, (rows) => Number(rows[place].p) < LEVEL),
  }));
  return {
    rows: sizes.map(({ test, size }) => ({ test, 'rejected %': size.toFixed(1) })),
    misses: sizes
      .filter(({ size }) => size < LEAST_PERCENT || size > MOST_PERCENT)
      .map(({ test }) => `the size of ${test} is outside ${LEAST_PERCENT} to ${MOST_PERCENT}%.`),
  };
};

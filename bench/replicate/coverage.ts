/** The coverage of intervals, for the imputation methods that fit a regression. */
import { clusteredX, factorX, normalX, positiveX, survival } from './gappy-tables.js';
import { measureIntervals, type Scenario } from './intervals.js';
import type { Study } from './study.js';

const SCENARIOS: readonly Scenario[] = [
  { name: 'pmm', method: 'pmm', simulate: normalX },
  { name: 'linear', method: 'linear', simulate: normalX },
  { name: 'logistic', method: 'logistic', simulate: factorX(2) },
  { name: 'multinomial', method: 'multinomial', simulate: factorX(3) },
  { name: 'ordinal', method: 'ordinal', simulate: factorX(3) },
  { name: 'twolevel', method: 'twolevel', simulate: clusteredX, options: { cluster: 'site' } },
  { name: 'bounded', method: 'linear', simulate: positiveX, options: { bounds: { x: [0, 100] } } },
  { name: 'cox', method: 'linear', simulate: survival, options: { family: 'cox', model: 'Surv(time, event) ~ x + z' } },
];

export const study: Study = (replications = 1000) => measureIntervals(SCENARIOS, replications);

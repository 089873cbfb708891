/** The coverage of intervals, for the methods that take donors from trees. bench/peers/donor-coverage.R gives R's. */
import { factorX, normalX } from './gappy-tables.js';
import { measureIntervals, type Scenario } from './intervals.js';
import type { Study } from './study.js';

const SCENARIOS: readonly Scenario[] = ['tree', 'forest'].flatMap((method) => [
  { name: method, method, simulate: normalX },
  { name: `${method}-levels`, method, simulate: factorX(3) },
]);

export const study: Study = (replications = 1000) => measureIntervals(SCENARIOS, replications);

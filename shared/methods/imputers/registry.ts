/** The single-imputation methods, simplest first. */
import { emImputer } from './em.js';
import { forestImputer } from './forest.js';
import type { Imputer } from './imputer.js';
import { knnImputer } from './knn.js';
import { withFactors } from './level-coding.js';
import { meanImputer } from './mean.js';
import { regressionImputer, stochasticImputer } from './regression.js';
import { softImputer } from './softimpute.js';
import { svdImputer } from './svd.js';

const entries: readonly Imputer[] = [
  meanImputer,
  regressionImputer,
  stochasticImputer,
  emImputer,
  knnImputer,
  svdImputer,
  softImputer,
  forestImputer,
];

export const imputers: readonly Imputer[] = entries.map((entry) => (entry.numbersOnly ? withFactors(entry) : entry));

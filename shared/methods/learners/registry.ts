/** The built-in learners. */
import { forest } from './forest.js';
import { knn } from './knn.js';
import { layered } from './layered.js';
import type { Learner } from './learner.js';
import { elasticnet, lasso, linear, logistic, multinomial, ridge } from './penalised.js';

export const learners: readonly Learner[] = [
  layered,
  knn,
  forest,
  linear,
  ridge,
  lasso,
  elasticnet,
  logistic,
  multinomial,
];

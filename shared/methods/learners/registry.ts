/** The built-in learners. */
import { knn } from './knn.js';
import { layered } from './layered.js';
import type { Learner } from './learner.js';

export const learners: readonly Learner[] = [layered, knn];

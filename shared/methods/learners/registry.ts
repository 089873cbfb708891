/** The built-in learners. */
import type { Learner } from './learner.js';

export const learners: readonly Learner[] = [];

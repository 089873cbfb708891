/** The single-imputation methods. */
import type { Imputer } from './imputer.js';

export const imputers: readonly Imputer[] = [];

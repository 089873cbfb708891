/** The options that stop an iterative method. */
import * as z from 'zod';

export interface Limits {
  readonly iterations?: number;
  readonly tolerance?: number;
}

export const limitFields = {
  iterations: z.int().min(1).max(1_000_000).optional(),
  tolerance: z.number().gt(0).max(0.1).optional(),
};

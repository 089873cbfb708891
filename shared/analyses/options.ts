/** Options that mean the same in every analysis that has them. */
import * as z from 'zod';

export const excludeOption = z
  .array(z.string())
  .default([])
  .describe('columns to carry through but not use')
  .meta({ placeholder: 'columns' });

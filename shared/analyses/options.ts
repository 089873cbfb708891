/** Options that mean the same in every analysis that has them. */
import * as z from 'zod';

export const excludeOption = z
  .array(z.string())
  .default([])
  .describe('columns to carry through but not use')
  .meta({ placeholder: 'columns' });

/**
 * Only the client uses the path, so a plan keeps it out of its tasks' inputs. When it is set, the plan's result has
 * `files: modelFiles(model)`, and `check` refuses what cannot be saved.
 */
export const saveModelOption = z
  .string()
  .min(1)
  .optional()
  .describe('save the fitted model in this file, for "lacuna apply"')
  .meta({ placeholder: 'file' });

export const truthOption = z
  .string()
  .min(1)
  .optional()
  .describe('a column of known labels, kept out of the fit and used only for summary.ari')
  .meta({ placeholder: 'column' });

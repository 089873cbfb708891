/** The options of variable selection. */
import * as z from 'zod';
import { InputError } from '../../../errors.js';
import { INDEPENDENT_FORMS, REGRESSION_FORMS } from '../../../methods/selection/model.js';
import type { RoleOptions } from '../../../methods/selection/roles.js';

const regressionForm = z.enum(REGRESSION_FORMS);
const independentForm = z.enum(INDEPENDENT_FORMS);

export const selectOptions = z.strictObject({
  select: z
    .boolean()
    .default(false)
    .describe('find which columns define the clusters (S), follow from those (U), or are noise (W)'),
  selection: z
    .enum(['joint', 'decoupled'])
    .optional()
    .describe('select: search on the incomplete rows (joint, the default), or on rows imputed once (decoupled)'),
  patience: z
    .int()
    .min(1)
    .optional()
    .describe('select: stop scanning the ranking after this many refusals in a row; 3 by default')
    .meta({ placeholder: 'n' }),
  redundantForms: z
    .union([z.array(regressionForm).min(1), regressionForm])
    .optional()
    .describe(
      "select: forms of the covariance of U's errors, of spherical, diagonal and full; by default the first two",
    )
    .meta({ placeholder: 'forms' }),
  independentForms: z
    .union([z.array(independentForm).min(1), independentForm])
    .optional()
    .describe("select: forms of W's covariance, of spherical and diagonal; by default both")
    .meta({ placeholder: 'forms' }),
});

export type SelectSettings = Pick<RoleOptions, 'selection' | 'patience' | 'regressionForms' | 'independentForms'>;

/** Undefined without `select`. */
export function selectSettings(options: z.output<typeof selectOptions>): SelectSettings | undefined {
  if (!options.select) {
    const names = ['selection', 'patience', 'redundantForms', 'independentForms'] as const;
    const given = names.find((name) => options[name] !== undefined);
    if (given) throw new InputError(`${given}: this option needs select; turn that on, or remove it`);
    return undefined;
  }
  const { redundantForms = ['spherical', 'diagonal'], independentForms = INDEPENDENT_FORMS } = options;
  return {
    selection: options.selection ?? 'joint',
    patience: options.patience ?? 3,
    regressionForms: REGRESSION_FORMS.filter((form) => [redundantForms].flat().includes(form)),
    independentForms: INDEPENDENT_FORMS.filter((form) => [independentForms].flat().includes(form)),
  };
}

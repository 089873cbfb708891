/** The fields of a job, in a file or in a call of `run`. */
import * as z from 'zod';
import { InputError } from '../shared/errors.js';
import { validate } from '../shared/validate.js';
import { quote, suggest } from '../shared/wording.js';

const anything = z.unknown().optional();
const jobFields = z.object({
  analysis: z.string(),
  data: anything,
  seed: anything,
  options: anything,
  read: anything,
  write: anything,
});

export function checkJobFields(job: unknown): z.output<typeof jobFields> {
  const known = Object.keys(jobFields.shape);
  const stray = Object.keys(validate(z.looseObject({}), job)).find((field) => !known.includes(field));
  if (stray === undefined) return validate(jobFields, job);
  throw new InputError(
    `a job has no field ${quote(stray)}; ${suggest(stray, known)} (an analysis's options go under "options")`,
  );
}

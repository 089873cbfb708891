import { expect, test } from 'vitest';
import * as z from 'zod';
import { validate } from '../../shared/validate.js';

const schema = z
  .strictObject({
    m: z.int().min(2),
    family: z.enum(['linear', 'cox']),
    k: z.union([z.int().positive(), z.array(z.int()).min(1), z.literal('auto')]),
    methods: z.record(z.string(), z.enum(['pmm'])),
  })
  .partial();

test.for([
  [{ m: 1 }, 'm: 1 is too small; give at least 2'],
  [{ m: 2.5 }, 'm: 2.5 does not fit; give a whole number'],
  [{ famly: 'cox' }, 'there is no option "famly"; did you mean "family"?'],
  [{ family: 'linaer' }, 'family: "linaer" is not a choice; did you mean "linear"?'],
  [{ k: 0 }, 'k: 0 is too small; give more than 0'],
  [{ k: [1, 'x'] }, 'k, item 2: "x" does not fit; give a number'],
  [{ k: true }, 'k: true does not fit; give a number or a list or "auto"'],
  [{ methods: { bmi: 'mean' } }, 'methods.bmi: "mean" is not a choice; choose from "pmm"'],
] as const)('%j', ([given, message]) => {
  expect(() => validate(schema, given)).toThrow(message);
});

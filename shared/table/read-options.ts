/** What a user can say about a data file. The command makes flags from it, and job files hold it under `read`. */
import * as z from 'zod';

export const readOptions = z.strictObject({
  types: z
    .record(z.string(), z.enum(['number', 'factor']))
    .optional()
    .describe('the types of columns, number or factor, where their cells should not decide')
    .meta({ placeholder: 'column=type' }),
  na: z
    .array(z.union([z.string(), z.number()]))
    .optional()
    .describe('more spellings of a gap, such as -99')
    .meta({ placeholder: 'spellings' }),
});

export type ReadOptions = z.input<typeof readOptions>;

/** What a user can say about a result's files. The command makes flags from it, and job files hold it under `write`. */
import * as z from 'zod';

export const writeOptions = z.strictObject({
  formulaGuard: z
    .boolean()
    .optional()
    .describe('put an apostrophe before text that a spreadsheet would evaluate (default: true)'),
});

export type WriteOptions = z.input<typeof writeOptions>;

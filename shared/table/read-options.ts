/** What a user can say about a data file. The command makes flags from it, and job files hold it under `read`. */
import * as z from 'zod';
import { byName } from '../by-name.js';

export const readOptions = z.strictObject({
  types: byName(z.enum(['number', 'factor']))
    .optional()
    .describe('the types of columns, number or factor, where their cells should not decide')
    .meta({ placeholder: 'column=type' }),
  na: z
    .array(z.union([z.string(), z.number()]))
    .optional()
    .describe('more spellings of a gap, such as -99')
    .meta({ placeholder: 'spellings' }),
  encoding: z
    .string()
    .optional()
    .describe('the encoding of a text file that is not Unicode, such as windows-1250 or shift_jis')
    .meta({ placeholder: 'name' }),
  delimiter: z
    .enum(['comma', 'semicolon', 'tab', 'bar'])
    .optional()
    .describe('what stands between cells, where the file leaves doubt')
    .meta({ placeholder: 'name' }),
  sheet: z
    .union([z.string(), z.int().min(1)])
    .optional()
    .describe('the sheet of a workbook, by name or by position from 1')
    .meta({ placeholder: 'name' }),
  headerRow: z
    .int()
    .min(1)
    .optional()
    .describe('the line that holds the column names, from 1; all above it is skipped'),
  rowNames: z
    .boolean()
    .optional()
    .describe('whether a header that is one cell short means that each row starts with its name'),
  duplicateNames: z
    .enum(['refuse', 'number'])
    .optional()
    .describe('what to do when columns share a name: refuse, or number the later ones (x, x_2)')
    .meta({ placeholder: 'rule' }),
});

export type ReadOptions = z.input<typeof readOptions> & {
  /** Hears of each choice that the reader made for the user, such as a code page. */
  readonly onNotice?: (notice: string) => void;
};

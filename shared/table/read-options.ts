/** What a user can say about a data file. The command makes flags from it, and job files hold it under `read`. */
import * as z from 'zod';
import { byName } from '../by-name.js';
import { declaredType, TYPE_NAMES } from './column-type.js';

const columnType = z
  .union([z.string(), z.array(z.union([z.string(), z.number()]))])
  .refine((given) => typeof given !== 'string' || given.includes('<') || TYPE_NAMES.some((name) => name === given), {
    error: `must be ${TYPE_NAMES.join(', ')}, or ordered levels such as low<mid<high`,
  })
  .refine(
    (given) => {
      const type = declaredType(given);
      return typeof type === 'string' || (!type.includes('') && new Set(type).size === type.length);
    },
    { error: 'must name each level once, and none may be empty' },
  );

export const readOptions = z.strictObject({
  types: byName(columnType)
    .optional()
    .describe('the types of columns: number, factor, date, datetime, or ordered levels such as low<mid<high')
    .meta({ placeholder: 'column=type' }),
  na: z
    .array(z.union([z.string(), z.number()]))
    .optional()
    .describe('more spellings of a gap, such as -99')
    .meta({ placeholder: 'spellings' }),
  decimal: z
    .enum(['point', 'comma'])
    .optional()
    .describe('the decimal mark, where a cell such as 1,234 leaves doubt')
    .meta({ placeholder: 'mark' }),
  dates: z
    .enum(['dmy', 'mdy'])
    .optional()
    .describe('whether the day or the month is first, where a date such as 01/02/2024 leaves doubt')
    .meta({ placeholder: 'order' }),
  levelCase: z
    .enum(['merge', 'keep'])
    .optional()
    .describe('what to do with levels that differ only in case, such as Male and male')
    .meta({ placeholder: 'rule' }),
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
  transpose: z
    .boolean()
    .optional()
    .describe('whether the variables are in rows, as in a table of genes by cells whose first column names the genes'),
  annotations: z
    .string()
    .min(1)
    .optional()
    .describe("a table of further columns, such as cells' labels; its first column names the rows")
    .meta({ placeholder: 'file' }),
});

export type ReadOptions = z.input<typeof readOptions> & {
  /** Hears of each choice that the reader made for the user, such as a code page. */
  readonly onNotice?: (notice: string) => void;
};

export type ParseOptions = ReadOptions & {
  /** Lacuna wrote the file, so quoted text is never a gap, and nothing in it is taken for a slip. */
  readonly asWritten?: true;
};

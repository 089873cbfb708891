/** The options of `mice`, and their check against the table. */
import * as z from 'zod';
import { byName } from '../../by-name.js';
import { InputError } from '../../errors.js';
import { imputationMethods, METHOD_NAMES, type MethodName } from '../../methods/chained/methods.js';
import { type UsableColumns, usableColumns } from '../../methods/usable-columns.js';
import { columnNamed, type Table } from '../../table/table.js';
import { quote, quoteList } from '../../wording.js';
import { excludeOption } from '../options.js';
import { ID_COLUMN, IMPUTATION_COLUMN } from '../pool/imputations.js';
import { countFields } from './automatic-m.js';
import { checkModels, modelFields } from './models.js';
import { shiftsOption } from './shifts.js';

export const miceOptions = z.strictObject({
  ...countFields,
  iterations: z.int().min(1).max(10_000).default(10).describe('rounds of each chain'),
  methods: byName(z.enum(METHOD_NAMES))
    .default({})
    .describe(
      'imputation method of a column; by default pmm for numbers, logistic for two levels, multinomial for more, and linear only on request',
    )
    .meta({ placeholder: 'column=method' }),
  exclude: excludeOption,
  ...modelFields,
  shifts: shiftsOption,
});

export type MiceOptions = z.output<typeof miceOptions>;

/** The options that decide what a chain does. They hold neither `m` nor the model, so changing those reuses chains. */
export interface ColumnSettings {
  readonly exclude: readonly string[];
  readonly methods: readonly (readonly [column: string, method: MethodName])[];
}

export function settingsOf({ exclude, methods }: MiceOptions): ColumnSettings {
  return { exclude, methods: Object.entries(methods) };
}

export function sortColumns(table: Table, { exclude, methods }: ColumnSettings): UsableColumns {
  return usableColumns(
    table,
    exclude,
    methods.map(([name]) => name),
  );
}

function checkMethods(table: Table, { methods, exclude }: ColumnSettings): void {
  for (const [name, method] of methods) {
    const column = columnNamed(table, name, 'methods');
    if (exclude.includes(name))
      throw new InputError(`methods: ${quote(name)} is also in exclude; remove it from one of them`);
    if (imputationMethods[method].suits(column)) continue;
    const others = METHOD_NAMES.filter((other) => imputationMethods[other].suits(column));
    throw new InputError(
      `methods: ${method} needs ${imputationMethods[method].needs}, so it does not suit column ${quote(name)}; choose from ${quoteList(others)}`,
    );
  }
}

export function checkOptions(table: Table, options: MiceOptions): void {
  const clash = table.columns.find(({ name }) => name === IMPUTATION_COLUMN || name === ID_COLUMN);
  if (clash) {
    throw new InputError(
      `column ${quote(clash.name)}: the imputed table needs this name; rename the column, or use pool if the data are already imputed`,
    );
  }
  const settings = settingsOf(options);
  const columns = sortColumns(table, settings);
  checkMethods(table, settings);
  checkModels(table, options, columns);
}

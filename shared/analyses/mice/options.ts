/** The options of `mice`, and their check against the table. */
import * as z from 'zod';
import { byName } from '../../by-name.js';
import { InputError } from '../../errors.js';
import { imputationMethods, METHOD_NAMES, type MethodName } from '../../methods/chained/methods.js';
import type { Rule } from '../../methods/chained/rules.js';
import { type UsableColumns, usableColumns } from '../../methods/usable-columns.js';
import { columnNamed, type Table } from '../../table/table.js';
import { quote, quoteList } from '../../wording.js';
import { excludeOption, saveModelOption } from '../options.js';
import { ID_COLUMN, IMPUTATION_COLUMN } from '../pool/imputations.js';
import { countFields } from './automatic-m.js';
import { checkConstraints } from './constraint-checks.js';
import { type Constraints, constraintFields, constraintsOf, rulesOf } from './constraints.js';
import { checkModels, modelFields } from './models.js';
import { shiftsOption } from './shifts.js';

export const miceOptions = z.strictObject({
  ...countFields,
  iterations: z.int().min(1).max(10_000).default(10).describe('rounds of each chain'),
  methods: byName(z.enum(METHOD_NAMES))
    .default({})
    .describe(
      'imputation method of a column; by default pmm for numbers (twolevel with a cluster), logistic for two levels, ordinal for ordered levels and multinomial for others',
    )
    .meta({ placeholder: 'column=method' }),
  exclude: excludeOption,
  ...constraintFields,
  ...modelFields,
  shifts: shiftsOption,
  saveModel: saveModelOption,
});

export type MiceOptions = z.output<typeof miceOptions>;

/** The options that decide what a chain does. They hold neither `m` nor the model's terms, so changing those reuses chains. */
export interface ColumnSettings extends Constraints {
  readonly exclude: readonly string[];
  readonly methods: readonly (readonly [column: string, method: MethodName])[];
}

export function settingsOf(options: MiceOptions): ColumnSettings {
  const { exclude, methods, model = [] } = options;
  return { exclude, methods: Object.entries(methods), ...constraintsOf(options, [model].flat()) };
}

export interface SortedColumns extends UsableColumns {
  readonly rules: readonly Rule[];
  /** The table with its derived columns, as far as observed cells give them. */
  readonly known: Table;
}

/** A derived column is never set aside: one that cannot serve as a predictor is in neither list. */
export function sortColumns(table: Table, settings: ColumnSettings): SortedColumns {
  const { exclude, methods, derived = [], cluster } = settings;
  const { rules, known } = rulesOf(table, settings);
  const apart = cluster === undefined ? [] : [columnNamed(table, cluster, 'cluster').name];
  const sorted = usableColumns(
    known,
    [...exclude, ...apart],
    methods.map(([name]) => name),
  );
  const setAside = sorted.setAside.filter(({ column }) => !derived.some(([name]) => name === column.name));
  return { ...sorted, setAside, rules, known };
}

/** The table that models are written against: it has the new derived columns too. */
export function withDerived(table: Table, options: MiceOptions): Table {
  return rulesOf(table, settingsOf(options)).known;
}

function checkMethods(table: Table, { methods, cluster }: ColumnSettings): void {
  for (const [name, method] of methods) {
    const column = columnNamed(table, name, 'methods');
    if (method === 'twolevel' && cluster === undefined) {
      throw new InputError(
        `methods: twolevel needs to know the clusters of ${quote(name)}; name their column as the cluster option`,
      );
    }
    if (imputationMethods[method].suits(column)) continue;
    const others = METHOD_NAMES.filter((other) => imputationMethods[other].suits(column));
    throw new InputError(
      `methods: ${method} needs ${imputationMethods[method].needs}, so it does not suit column ${quote(name)}; choose from ${quoteList(others)}`,
    );
  }
}

export function checkOptions(table: Table, options: MiceOptions): void {
  const settings = settingsOf(options);
  const columns = sortColumns(table, settings);
  const clash = columns.known.columns.find(({ name }) => name === IMPUTATION_COLUMN || name === ID_COLUMN);
  if (clash) {
    throw new InputError(
      `column ${quote(clash.name)}: the imputed table needs this name; rename the column, or use pool if the data are already imputed`,
    );
  }
  checkConstraints(table, settings, columns);
  checkMethods(table, settings);
  checkModels(columns.known, options, columns);
}

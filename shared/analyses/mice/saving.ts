/** The model file of `mice`. It leaves out the columns that no imputation reads or fills, such as identifiers. */
import { InputError } from '../../errors.js';
import { inputsOf, parsed } from '../../methods/chained/rules.js';
import type { Chain } from '../../methods/chained/sampler.js';
import { codedValues } from '../../methods/chained/variable.js';
import type { Column, Table } from '../../table/table.js';
import { trainingColumns } from '../apply/columns.js';
import { modelFiles } from '../apply/file.js';
import type { MiceModel } from '../apply/kinds/mice-stored.js';
import { type ColumnSettings, type MiceOptions, settingsOf, sortColumns } from './options.js';

function neededColumns(table: Table, settings: ColumnSettings): Column[] {
  const { usable, setAside, rules } = sortColumns(table, settings);
  const { exclude, methods, bounds = [], predictors = [], survival = [], cluster } = settings;
  const outcome = survival.flatMap((text) => inputsOf({ formula: parsed('model', text) }));
  const needed = new Set([
    ...usable.map(({ name }) => name),
    ...setAside.filter(({ reason }) => reason === 'constant').map(({ column }) => column.name),
    ...rules.flatMap((rule) => [rule.column, ...inputsOf(rule)]),
    ...[...methods, ...bounds, ...predictors].map(([name]) => name),
    ...outcome.filter((name) => !exclude.includes(name)),
    cluster,
  ]);
  return table.columns.filter(({ name }) => needed.has(name));
}

export function savedModel(table: Table, options: MiceOptions, chains: readonly Chain[]): Record<string, Uint8Array> {
  const settings = settingsOf(options);
  const { methods, bounds = [], derived = [], applies = [], predictors = [], survival = [] } = settings;
  const { minCorrelation = 0, cluster } = settings;
  const columns = neededColumns(table, settings);
  if (columns.length === 0)
    throw new InputError(
      'saveModel: every column is excluded or set aside, so there is no model to save; exclude fewer',
    );
  const exclude = settings.exclude.filter((name) => columns.some((column) => column.name === name));
  const isDrawn = (name: string): boolean => !derived.some(([other]) => other === name);
  const data: MiceModel = {
    settings: {
      exclude,
      methods,
      bounds,
      derived,
      applies,
      predictors,
      minCorrelation,
      survival,
      ...(cluster !== undefined && { cluster }),
    },
    iterations: options.iterations,
    observed: columns.map(codedValues),
    imputations: chains.map((chain) =>
      chain.columns.filter(({ name }) => isDrawn(name)).map(({ name, values }) => [name, values] as const),
    ),
  };
  return modelFiles({ kind: 'mice', columns: trainingColumns(columns), data });
}

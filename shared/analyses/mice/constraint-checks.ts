/** Refuses constraints that cannot be met, and warns of observed cells that break them. */
import { InputError } from '../../errors.js';
import { ancestry, formulaValues, inputsOf, type Rule, truthsOf } from '../../methods/chained/rules.js';
import { isWithin } from '../../methods/chained/state.js';
import { codedValues, withoutGaps } from '../../methods/chained/variable.js';
import { type Column, columnNamed, gapCount, isGap, type Table } from '../../table/table.js';
import { counted, quote, quoteList } from '../../wording.js';
import { boundsOf } from './constraints.js';
import type { ColumnSettings, SortedColumns } from './options.js';

/** Allows for inputs that were rounded after the column was computed from them. */
const RELATIVE_TOLERANCE = 1e-3;
const MOST_DECIMALS = 12;

function checkKeys(settings: ColumnSettings, { known }: SortedColumns): void {
  const { exclude, methods, bounds = [], predictors = [], applies = [], derived = [], cluster } = settings;
  for (const [option, pairs] of Object.entries({ methods, bounds, predictors, applies, derived })) {
    for (const [name] of pairs) {
      columnNamed(known, name, option);
      const isDerived = !['applies', 'derived'].includes(option) && derived.some(([other]) => other === name);
      const rival = exclude.includes(name) ? 'exclude' : isDerived ? 'derived' : name === cluster && 'cluster';
      if (rival) throw new InputError(`${option}: ${quote(name)} is also in ${rival}; remove it from one of them`);
    }
  }
}

function checkInputs({ rules, known, usable, setAside }: SortedColumns): void {
  const constants = setAside.filter(({ reason }) => reason === 'constant').map(({ column }) => column);
  const filled = new Set([...usable, ...constants].map(({ name }) => name));
  for (const { column, formula } of rules) if (formula) filled.add(column);
  for (const rule of rules) {
    const option = rule.formula ? 'derived' : 'applies';
    const idle = [...inputsOf(rule), rule.column].find(
      (name) => !filled.has(name) && gapCount(columnNamed(known, name, option)) > 0,
    );
    if (idle === undefined) continue;
    throw new InputError(
      `${option}: the rule for ${quote(rule.column)} needs column ${quote(idle)}, whose gaps would not be imputed since it is excluded or set aside; impute it, or change the rule`,
    );
  }
}

function checkPredictors({ predictors = [] }: ColumnSettings, { rules, known, usable }: SortedColumns): void {
  const ancestors = ancestry(rules);
  for (const [target, names] of predictors) {
    for (const name of names) {
      columnNamed(known, name, 'predictors');
      const fault = `predictors: ${quote(name)} cannot predict ${quote(target)}`;
      if (name === target || ancestors.get(name)?.has(target)) {
        throw new InputError(
          `${fault}, since that would feed a column's imputations back into it; remove it from the list`,
        );
      }
      if (!usable.some((column) => column.name === name)) {
        throw new InputError(`${fault}, since it is excluded, set aside or the cluster; remove it from the list`);
      }
    }
  }
}

function checkBounds(table: Table, settings: ColumnSettings): void {
  for (const [name, bounds] of boundsOf(table, settings)) {
    const column = columnNamed(table, name, 'bounds');
    const values = withoutGaps(codedValues(column));
    const isLinear = settings.methods.some(([other, method]) => other === name && method === 'linear');
    if ((isLinear && new Set(values).size > 1) || values.some((value) => isWithin(value, bounds))) continue;
    throw new InputError(
      `bounds: no observed value of ${quote(name)} lies from ${bounds[0]} to ${bounds[1]}; widen them, or use the method linear`,
    );
  }
}

export function checkConstraints(table: Table, settings: ColumnSettings, columns: SortedColumns): void {
  checkKeys(settings, columns);
  checkInputs(columns);
  checkPredictors(settings, columns);
  checkBounds(table, settings);
}

/** An observed value agrees with its formula if it is the formula's value, rounded as far as it is written. */
function agrees(observed: number, computed: number): boolean {
  let decimals = 0;
  while (decimals < MOST_DECIMALS && Number(observed.toFixed(decimals)) !== observed) decimals++;
  return Math.abs(observed - computed) <= 0.5 * 10 ** -decimals + RELATIVE_TOLERANCE * Math.abs(computed);
}

/** A warning about the observed cells that pass the test, if there are any. */
function aboutCells(column: Column, test: (value: number, row: number) => boolean, fault: string): string[] {
  const values = codedValues(column);
  const rows = [...values.keys()].filter((row) => !Number.isNaN(values[row]) && test(values[row], row));
  if (rows.length === 0) return [];
  return [
    `${quote(column.name)} keeps ${counted(rows.length, 'observed value')} ${fault} (the first is in row ${rows[0] + 1}).`,
  ];
}

function ruleWarnings({ formula, condition }: Rule, column: Column, known: Table): string[] {
  const truths = condition && truthsOf(condition, known);
  const warnings = aboutCells(
    column,
    (_, row) => truths?.[row] === 0,
    'where it does not apply, which its model does not learn from',
  );
  if (!formula) return warnings;
  const inputs = inputsOf({ formula }).map((name) => columnNamed(known, name, 'derived'));
  const computed = formulaValues(formula, known, column);
  const isOpen = (row: number): boolean => Number.isNaN(computed[row]) && inputs.some((input) => isGap(input, row));
  const names = quoteList(inputs.filter((input) => gapCount(input) > 0).map(({ name }) => name));
  return [
    ...warnings,
    ...aboutCells(column, (value, row) => !isOpen(row) && !agrees(value, computed[row]), 'at odds with its formula'),
    ...aboutCells(column, (_, row) => isOpen(row), `beside a gap in ${names}, so its formula may not hold there`),
  ];
}

export function constraintWarnings(
  table: Table,
  settings: ColumnSettings,
  { rules, known }: Pick<SortedColumns, 'rules' | 'known'>,
): string[] {
  const outside = [...boundsOf(table, settings)].flatMap(([name, bounds]) =>
    aboutCells(columnNamed(table, name, 'bounds'), (value) => !isWithin(value, bounds), 'outside its bounds'),
  );
  const broken = rules.flatMap((rule) => {
    const column = table.columns.find(({ name }) => name === rule.column);
    return column ? ruleWarnings(rule, column, known) : [];
  });
  return [...outside, ...broken];
}

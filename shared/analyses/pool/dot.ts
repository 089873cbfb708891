/** Which columns a dot in the formula leaves out: the same that `mice` sets aside before it imputes and pools. */
import { InputError } from '../../errors.js';
import { setAsideWarnings, type UsableColumns, usableColumns } from '../../methods/usable-columns.js';
import { columnsIn } from '../../table/formula/expression.js';
import { parseFormula } from '../../table/formula/formula.js';
import { type Table, takeRows } from '../../table/table.js';
import { ID_COLUMN, IMPUTATION_COLUMN } from './imputations.js';

/** The columns that the terms use, when a dot does not stand for `excluded`. */
function termColumns(table: Table, model: string, excluded: readonly string[]): Set<string> {
  return new Set(parseFormula({ option: 'model', text: model }, table, excluded).variables.flatMap(columnsIn));
}

/** A stack repeats each identifier, so columns are judged in each imputation, and set aside if none can use them. */
export function setAsideFromDot(
  table: Table,
  model: string,
  imputations: readonly number[][],
): UsableColumns['setAside'] {
  const named = termColumns(
    table,
    model,
    table.columns.map(({ name }) => name),
  );
  const all = termColumns(table, model, [IMPUTATION_COLUMN, ID_COLUMN]);
  const dotted = { ...table, columns: table.columns.filter(({ name }) => all.has(name) && !named.has(name)) };
  // On the whole stack first, so that a refusal of an infinite value gives the row of the file.
  let { setAside } = usableColumns(dotted);
  let suspects = dotted.columns;
  for (const rows of imputations) {
    setAside = usableColumns(takeRows({ ...table, columns: suspects }, rows)).setAside;
    const names = new Set(setAside.map(({ column }) => column.name));
    suspects = suspects.filter(({ name }) => names.has(name));
  }
  if (setAside.length > 0 && setAside.length === dotted.columns.length && named.size === 0) {
    const fault = 'model: the dot stands for no usable column; add one that varies, or name the terms.';
    throw new InputError([fault, ...setAsideWarnings(setAside)].join(' '));
  }
  return setAside;
}

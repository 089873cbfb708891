/** Turns terms into numeric columns, with the names, order and treatment contrasts of R's `model.matrix`. */
import { InputError } from '../../errors.js';
import { quote } from '../../wording.js';
import { type Column, type FactorColumn, isGap, type NumberColumn, numberColumn, type Table } from '../table.js';
import type { Formula, Term } from './formula.js';

export const INTERCEPT = '(Intercept)';
const MAX_COLUMNS = 2000;

export interface DesignColumn extends NumberColumn {
  /** The position of the term that the column codes, or -1 for the intercept. */
  readonly term: number;
}

type Layout = Pick<Formula, 'intercept' | 'terms'>;

/** The rows in which none of the columns has a gap. */
export function completeRows({ rowCount, columns }: Table): number[] {
  const rows: number[] = [];
  for (let row = 0; row < rowCount; row++) if (!columns.some((column) => isGap(column, row))) rows.push(row);
  return rows;
}

export function dropUnusedLevels(column: Column): Column {
  if (column.type === 'number') return column;
  const used = new Set(column.codes);
  const levels: string[] = [];
  const recoded = column.levels.map((level, code) => (used.has(code) ? levels.push(level) - 1 : -1));
  return { ...column, levels, codes: column.codes.map((code) => recoded[code] ?? -1) };
}

/**
 * For each variable of each term, whether a factor there leaves out its first level. It does if the rest of the term
 * is empty or lies within an earlier term. Without an intercept, the first such factor keeps every level.
 */
function contrasts({ intercept, terms }: Layout, variables: readonly Column[]): boolean[][] {
  let spansConstant = intercept;
  return terms.map((term, index) =>
    term.map((variable) => {
      if (variables[variable].type === 'number') return false;
      const holdsRest = (earlier: Term): boolean =>
        term.every((other) => other === variable || earlier.includes(other));
      if (term.length > 1 && !terms.slice(0, index).some(holdsRest)) return false;
      const contrasted = spansConstant;
      spansConstant = true;
      return contrasted;
    }),
  );
}

function indicators({ name, levels, codes }: FactorColumn, first: number): NumberColumn[] {
  return levels.slice(first).map((level, offset) => {
    const values = new Float64Array(codes.length);
    for (let row = 0; row < codes.length; row++) {
      values[row] = codes[row] < 0 ? Number.NaN : Number(codes[row] === first + offset);
    }
    return numberColumn(name + level, values);
  });
}

/** Every product of a left and a right column; the left varies fastest. */
function interact(left: NumberColumn[], right: NumberColumn[]): NumberColumn[] {
  return right.flatMap((b) =>
    left.map((a) => ({ ...a, name: `${a.name}:${b.name}`, values: a.values.map((x, row) => x * b.values[row]) })),
  );
}

/** Refuses a design that cannot be built, without building it. */
export function checkDesign(layout: Layout, { columns }: Table, option: string): void {
  const sizes = columns.map((column) => (column.type === 'factor' ? column.levels.length : 1));
  const lone = columns.find((column, index) => column.type === 'factor' && sizes[index] < 2);
  if (lone) throw new InputError(`${option}: ${quote(lone.name)} has fewer than two levels in use; remove it`);
  const contrasted = contrasts(layout, columns);
  const width = layout.terms
    .map((term, t) => term.reduce((product, variable, v) => product * (sizes[variable] - Number(contrasted[t][v])), 1))
    .reduce((sum, count) => sum + count, 0);
  if (width <= MAX_COLUMNS) return;
  const largest = sizes.indexOf(Math.max(...sizes));
  throw new InputError(
    `${option}: the terms make ${width} coefficients, and ${MAX_COLUMNS} is the most; ` +
      `${quote(columns[largest].name)} has ${sizes[largest]} levels, so remove it or merge some`,
  );
}

/** `variables` holds the values of the variables that the terms point to. A gap stays NaN in the columns that it enters. */
export function buildDesign(layout: Layout, variables: Table, option: string): DesignColumn[] {
  checkDesign(layout, variables, option);
  const contrasted = contrasts(layout, variables.columns);
  const design = layout.terms.flatMap((term, index) =>
    term
      .map((variable) => variables.columns[variable])
      .map((column, v) => (column.type === 'number' ? [column] : indicators(column, Number(contrasted[index][v]))))
      .reduce(interact)
      .map((column) => ({ ...column, term: index })),
  );
  if (!layout.intercept) return design;
  return [{ ...numberColumn(INTERCEPT, new Float64Array(variables.rowCount).fill(1)), term: -1 }, ...design];
}

/** Which columns of a table of counts are genes worth keeping, and their logarithms. */
import { InputError } from '../../../errors.js';
import { ROW_NAMES } from '../../../table/csv/names.js';
import { type Column, makeTable, type NumberColumn, numberColumn, type Table } from '../../../table/table.js';
import { quote } from '../../../wording.js';
import type { EmbedOptions } from '../options.js';

const FEWEST_CELLS = 2;

function cellsSeen({ name, values }: NumberColumn): number {
  let seen = 0;
  for (let row = 0; row < values.length; row++) {
    if (values[row] > 0) seen++;
    else if (values[row] < 0) {
      throw new InputError(
        `row ${row + 1}, column ${quote(name)}: ${values[row]} is negative, so it is no count; give raw counts, exclude the column, or remove the option counts`,
      );
    }
  }
  return seen;
}

/** The table without the genes that fewer than two cells show, and the genes that remain in it. */
export function keepGenes(table: Table, { exclude, truth }: EmbedOptions): { kept: Table; genes: Set<Column> } {
  const others = new Set([...exclude, truth]);
  const isGene = (column: Column): column is NumberColumn => column.type === 'number' && !others.has(column.name);
  const genes = new Set<Column>(table.columns.filter(isGene).filter((gene) => cellsSeen(gene) >= FEWEST_CELLS));
  if (genes.size === 0) {
    throw new InputError('counts: no gene is seen in two cells; give cells in rows, or pass --transpose');
  }
  return { kept: makeTable(table.columns.filter((column) => genes.has(column) || !isGene(column))), genes };
}

/** log₂(x + 1) of each gene. */
export function withLogs({ columns }: Table, genes: ReadonlySet<Column>): Table {
  const logOf = ({ name, values }: NumberColumn): Column => {
    const logs = new Float64Array(values.length);
    for (let row = 0; row < logs.length; row++) if (values[row] !== 0) logs[row] = Math.log2(values[row] + 1);
    return numberColumn(name, logs);
  };
  return makeTable(columns.map((column) => (column.type === 'number' && genes.has(column) ? logOf(column) : column)));
}

/** The cells' names are carried through without a warning. */
export function carryingNames({ columns }: Table, options: EmbedOptions): EmbedOptions {
  const named = columns.some(({ name }) => name === ROW_NAMES);
  return named ? { ...options, exclude: [...options.exclude, ROW_NAMES] } : options;
}

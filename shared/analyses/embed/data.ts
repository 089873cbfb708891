/** Which columns and rows of a table are embedded, and whether the options suit them. */
import { InputError } from '../../errors.js';
import { codedValues, withoutGaps } from '../../methods/chained/variable.js';
import { setAsideWarnings, usableColumns } from '../../methods/usable-columns.js';
import { sequence } from '../../numerics/vector.js';
import { type Column, columnNamed, type NumberColumn, type Table } from '../../table/table.js';
import { counted, quote, quoteList } from '../../wording.js';
import { checkLayoutSize } from './layout.js';
import { type EmbedOptions, MOST_CLUSTERS } from './options.js';

/** The table `gram` has a row for each pair of rows. */
const MOST_LISTED_ROWS = 2000;

export interface Selection {
  /** The positions of the columns that are embedded. */
  readonly places: Int32Array;
  /** The rows with an observed cell there. */
  readonly rows: Int32Array;
  /** The share of the cells in those rows and columns that are observed. */
  readonly observed: number;
  /** Labels, identifiers, text and excluded columns. */
  readonly carried: readonly Column[];
  /** The number of clusters, if any are wanted. */
  readonly k: number | undefined;
  readonly warnings: readonly string[];
}

const namesOf = (columns: readonly Column[]): string => quoteList(columns.map(({ name }) => name));

function observedCounts(columns: readonly NumberColumn[], rowCount: number): Int32Array {
  const counts = new Int32Array(rowCount);
  for (const { values } of columns) {
    for (let row = 0; row < rowCount; row++) counts[row] += +!Number.isNaN(values[row]);
  }
  return counts;
}

function clusterCount(table: Table, { k, truth }: EmbedOptions, rowCount: number): number | undefined {
  if (k !== undefined && k > rowCount) {
    throw new InputError(`k: ${counted(rowCount, 'row')} cannot make ${k} clusters; ask for fewer`);
  }
  if (truth === undefined) return k;
  const labels = new Set(withoutGaps(codedValues(columnNamed(table, truth, 'truth')))).size;
  if (labels === 0) throw new InputError(`truth: ${quote(truth)} holds no label; choose another column`);
  if (k === undefined && labels > Math.min(rowCount, MOST_CLUSTERS)) {
    throw new InputError(`truth: ${quote(truth)} has ${labels} labels, too many for a cluster each; set k`);
  }
  return k ?? labels;
}

function checkSize({ gram }: EmbedOptions, rowCount: number): void {
  if (gram && rowCount > MOST_LISTED_ROWS) {
    throw new InputError(
      `gram: the pairs of at most ${MOST_LISTED_ROWS} rows are listed, not of ${rowCount}; remove it`,
    );
  }
}

/** A constant column stays, since it counts in D and in the rows' observed shares. */
function select(table: Table, options: EmbedOptions): Selection {
  const { exclude, truth } = options;
  const kept = truth === undefined ? exclude : [...exclude, columnNamed(table, truth, 'truth').name];
  const { usable, setAside } = usableColumns(table, kept);
  const numbersFor = (wanted: string): NumberColumn[] =>
    setAside.flatMap(({ column, reason }) => (reason === wanted && column.type === 'number' ? [column] : []));
  const [constant, empty] = [numbersFor('constant'), numbersFor('empty')];
  const varying = usable.filter((column) => column.type === 'number');
  const factors = usable.filter(({ type }) => type === 'factor');
  const warnings = [
    ...setAsideWarnings(setAside.filter(({ column, reason }) => column.type === 'factor' || reason === 'identifier')),
    ...(empty.length > 0 ? [`Set aside ${namesOf(empty)}: no value is observed.`] : []),
    ...(factors.length > 0 ? [`Set aside ${namesOf(factors)}: an embedding needs numbers.`] : []),
    ...(constant.length > 0 ? [`No row differs in ${namesOf(constant)}: every observed value is the same.`] : []),
  ];
  if (varying.length === 0) {
    throw new InputError(['no column is left; give or keep one of numbers that vary.', ...warnings].join(' '));
  }
  const [used, dropped] = [new Set<Column>([...varying, ...constant]), new Set<Column>(empty)];
  const counts = observedCounts([...varying, ...constant], table.rowCount);
  const rows = sequence(table.rowCount).filter((row) => counts[row] > 0);
  if (rows.length < table.rowCount) {
    const count = counted(table.rowCount - rows.length, 'row');
    warnings.push(
      `No value of ${namesOf(varying)} is observed in ${count}, first in row ${counts.indexOf(0) + 1}, so the embedding has gaps there.`,
    );
  }
  checkSize(options, rows.length);
  checkLayoutSize(options, rows.length, used.size);
  return {
    places: sequence(table.columns.length).filter((place) => used.has(table.columns[place])),
    rows,
    observed: counts.reduce((sum, count) => sum + count, 0) / (rows.length * used.size),
    carried: table.columns.filter((column) => !used.has(column) && !dropped.has(column)),
    k: clusterCount(table, options, rows.length),
    warnings,
  };
}

/** The check and the plan both select, and each selection reads every cell. */
const latest = new WeakMap<Table, { readonly key: string; readonly selection: Selection }>();

export function selectData(table: Table, options: EmbedOptions): Selection {
  const key = JSON.stringify(options);
  const known = latest.get(table);
  const selection = known?.key === key ? known.selection : select(table, options);
  latest.set(table, { key, selection });
  return selection;
}

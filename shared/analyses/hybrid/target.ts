/** What is predicted, by which loss it is judged, and in which folds. */
import { InputError } from '../../errors.js';
import { assignFolds } from '../../methods/tuning/folds.js';
import { usableColumns } from '../../methods/usable-columns.js';
import type { Random } from '../../numerics/random.js';
import { sequence, take } from '../../numerics/vector.js';
import { dropUnusedLevels } from '../../table/formula/design.js';
import { columnNamed, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import { DEFAULT_FOLDS, type HybridOptions } from './options.js';

const MOST_CLASSES = 200;

export interface Outcome {
  readonly target: string;
  /** For each of the table's rows, the value or the index of its class; NaN for a gap. */
  readonly y: Float64Array;
  /** Empty for regression. */
  readonly classes: readonly string[];
}

function valuesOf(table: Table, target: string, classify: boolean): Omit<Outcome, 'target'> {
  const column = dropUnusedLevels(columnNamed(table, target, 'target'));
  const [aside] = usableColumns({ ...table, columns: [column] }, [], [target]).setAside;
  if (aside) throw new InputError(`target: ${quote(target)} is ${aside.reason}; name a column that varies`);
  if (column.type === 'factor') {
    return { y: Float64Array.from(column.codes, (code) => (code < 0 ? Number.NaN : code)), classes: column.levels };
  }
  if (!classify) return { y: column.values, classes: [] };
  const distinct = [...new Set(column.values.filter((value) => !Number.isNaN(value)))].sort((a, b) => a - b);
  const codes = new Map(distinct.map((value, code) => [value, code]));
  return { y: column.values.map((value) => codes.get(value) ?? Number.NaN), classes: distinct.map(String) };
}

export function outcomeOf(table: Table, { target, classify }: HybridOptions): Outcome | null {
  if (target === undefined) return null;
  const { y, classes } = valuesOf(table, target, classify);
  if (classes.length <= Math.min(MOST_CLASSES, Math.max(2, table.rowCount / 2))) return { target, y, classes };
  throw new InputError(
    `target: ${quote(target)} has ${classes.length} classes in ${table.rowCount} rows, too many to learn; merge them, or predict numbers`,
  );
}

export interface Split {
  readonly training: Int32Array;
  readonly test: Int32Array;
}

/** A subject without a target is a training subject of every fold. */
export function splitsOf(
  { y, classes }: Outcome,
  subjects: Int32Array,
  given: number | undefined,
  random: Random,
): Split[] {
  const labelled = subjects.filter((row) => !Number.isNaN(y[row]));
  const folds = given ?? Math.max(2, Math.min(DEFAULT_FOLDS, labelled.length));
  const design = { folds, ...(classes.length > 0 && { strata: take(y, labelled) }) };
  const assignment = assignFolds(labelled.length, design, random);
  return Array.from(sequence(folds), (fold) => {
    const test = labelled.filter((_, place) => assignment[place] === fold);
    const isTest = new Set(test);
    return { training: subjects.filter((row) => !isTest.has(row)), test };
  });
}

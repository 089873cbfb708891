/** What is to be predicted from what, and in which folds. */
import { InputError } from '../../errors.js';
import { checkNumbers } from '../../methods/steps/coding.js';
import { assignFolds, distinctCodes } from '../../methods/tuning/folds.js';
import { type LossName, losses } from '../../methods/tuning/losses.js';
import { usableColumns } from '../../methods/usable-columns.js';
import type { Random } from '../../numerics/random.js';
import { sequence, take } from '../../numerics/vector.js';
import { dropUnusedLevels } from '../../table/formula/design.js';
import { type Column, columnNamed, isGap, type Table, takeCells } from '../../table/table.js';
import { counted, quote } from '../../wording.js';
import { learnerNamed } from './learners.js';
import { type CvOptions, DEFAULT_FOLDS } from './options.js';

/** It holds nothing of the grid or the folds, so tasks outlive changes to those. */
export interface Problem {
  readonly learner: string;
  readonly target: string;
  readonly predictors: readonly string[];
  /** The table's rows that have a target. */
  readonly rows: Int32Array;
  /** For each of those rows, the target or the index of its class. */
  readonly y: Float64Array;
  /** Empty for regression. */
  readonly classes: readonly string[];
}

const MOST_LEVELS = 1000;
const MOST_CLASSES = 200;
const NUMBER_STRATA = 10;

function targetOf(table: Table, { target, classify, learner }: CvOptions): Pick<Problem, 'rows' | 'y' | 'classes'> {
  const column = columnNamed(table, target, 'target');
  const { setAside } = usableColumns({ ...table, columns: [column] }, [], [target]);
  if (setAside.length > 0)
    throw new InputError(`target: ${quote(target)} is ${setAside[0].reason}; name a column that varies`);
  const rows = sequence(table.rowCount).filter((row) => !isGap(column, row));
  const observed = dropUnusedLevels(takeCells(column, rows));
  if (observed.type === 'factor') return { rows, y: Float64Array.from(observed.codes), classes: observed.levels };
  if (!classify && learnerNamed(learner).targets.includes('number')) return { rows, y: observed.values, classes: [] };
  const distinct = [...new Set(observed.values)].sort((a, b) => a - b);
  const codes = new Map(distinct.map((value, code) => [value, code]));
  return { rows, y: observed.values.map((value) => codes.get(value) ?? 0), classes: distinct.map(String) };
}

function checkClasses({ learner, target, classes, rows }: Problem): void {
  if (classes.length > 0 && !learnerNamed(learner).targets.includes('factor')) {
    throw new InputError(
      `learner: ${learner} predicts numbers, but ${quote(target)} holds classes; try logistic, knn or forest`,
    );
  }
  if (classes.length > Math.min(MOST_CLASSES, Math.max(2, rows.length / 2))) {
    throw new InputError(
      `target: ${quote(target)} has ${classes.length} classes in ${rows.length} rows, too many to learn; merge them, or predict numbers`,
    );
  }
}

function checkPredictors(usable: readonly Column[]): void {
  if (usable.length === 0)
    throw new InputError('no column is left to predict from; add one that varies, or exclude fewer');
  for (const column of usable) {
    if (column.type === 'number' || column.levels.length <= MOST_LEVELS) continue;
    throw new InputError(
      `column ${quote(column.name)} has ${column.levels.length} levels, more than ${MOST_LEVELS}; merge some, or exclude it`,
    );
  }
}

export function problemOf(table: Table, options: CvOptions): { problem: Problem; warnings: string[] } {
  const { learner, target, foldColumn, groupColumn, exclude } = options;
  const outcome = targetOf(table, options);
  const roles = Object.entries({ foldColumn, groupColumn }).flatMap(([option, name]) => {
    if (name === target) throw new InputError(`${option}: ${quote(name)} is the target; name another column`);
    return name === undefined ? [] : [columnNamed(table, name, option).name];
  });
  const { usable, warnings } = usableColumns(table, [target, ...roles, ...exclude]);
  const problem = { learner, target, predictors: usable.map(({ name }) => name), ...outcome };
  checkClasses(problem);
  checkPredictors(usable);
  const lacking = table.rowCount - outcome.rows.length;
  const leftOut =
    lacking > 0 ? [`Left out ${counted(lacking, 'row')} with a gap in the target, ${quote(target)}.`] : [];
  return { problem, warnings: [...warnings, ...leftOut] };
}

export function lossOf(
  { classes, target }: Pick<Problem, 'classes' | 'target'>,
  { loss }: Pick<CvOptions, 'loss'>,
): LossName {
  const kind = classes.length > 0 ? 'factor' : 'number';
  if (loss === undefined) return kind === 'factor' ? 'misclassification' : 'squared';
  if (losses[loss].target === kind) return loss;
  const remedy =
    kind === 'factor'
      ? 'classes; choose misclassification, log or auc'
      : 'numbers; choose squared or absolute, or set classify';
  throw new InputError(`loss: ${loss} does not suit ${quote(target)}, which holds ${remedy}`);
}

/** The predictors at some places among the problem's rows. */
export function predictorsAt(table: Table, { predictors, rows }: Problem, places?: Int32Array): Table {
  const chosen = places ? take(rows, places) : rows;
  const used = new Set(predictors);
  const columns = table.columns.filter(({ name }) => used.has(name)).map((column) => takeCells(column, chosen));
  return { rowCount: chosen.length, columns };
}

/** Refuses a second table that the winner could not predict. */
export function checkNewData(table: Table, { predictors }: Problem, fresh: Table): void {
  const used = new Set(predictors);
  for (const { name, type } of table.columns.filter((column) => used.has(column.name))) {
    const column = columnNamed(fresh, name, 'predict');
    if (type === 'number') checkNumbers(column, fresh.rowCount);
  }
}

/** A number's stratum is its place among `count` equal shares of the sorted targets. */
function quantileStrata(y: Float64Array, count: number): Int32Array {
  const strata = new Int32Array(y.length);
  const order = Array.from(y.keys()).sort((a, b) => y[a] - y[b]);
  for (const [rank, row] of order.entries()) strata[row] = Math.floor((rank * count) / y.length);
  return strata;
}

function givenFolds(table: Table, { rows }: Problem, name: string, options: CvOptions): Folds {
  const { folds, groupColumn, stratify, repeats } = options;
  const others = { folds, groupColumn, stratify: stratify || undefined, repeats: repeats > 1 || undefined };
  const [clash] = Object.entries(others).find(([, value]) => value !== undefined) ?? [];
  if (clash) throw new InputError(`${clash}: foldColumn already fixes the folds; give only one of the two`);
  const { codes, count } = distinctCodes(columnNamed(table, name, 'foldColumn'), rows, 'foldColumn');
  return { count, assignments: [codes] };
}

export interface Folds {
  readonly count: number;
  /** For each repeat, the fold of each of the problem's rows. */
  readonly assignments: readonly Int32Array[];
}

export function foldsOf(table: Table, problem: Problem, options: CvOptions, random: Random): Folds {
  const { rows, y, classes } = problem;
  const { foldColumn, groupColumn, stratify = classes.length > 0, repeats } = options;
  if (foldColumn !== undefined) return givenFolds(table, problem, foldColumn, options);
  const groups =
    groupColumn === undefined
      ? undefined
      : distinctCodes(columnNamed(table, groupColumn, 'groupColumn'), rows, 'groupColumn');
  const folds = options.folds ?? Math.min(DEFAULT_FOLDS, groups?.count ?? rows.length);
  const strata = stratify ? (classes.length > 0 ? y : quantileStrata(y, NUMBER_STRATA)) : undefined;
  const design = { folds, ...(strata && { strata }), ...(groups && { groups: groups.codes }) };
  const assignments = Array.from({ length: repeats }, (_, repeat) => assignFolds(rows.length, design, random, repeat));
  return { count: folds, assignments };
}

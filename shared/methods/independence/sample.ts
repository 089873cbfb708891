/**
 * Testwise deletion: a test uses the rows in which all its variables are observed.
 *
 * Features are centred and hold zero in their gaps, so a cross product over a test's rows is the one over all rows,
 * which is computed once, less that over the deleted rows. A test reads the deleted rows or the kept ones, whichever
 * are fewer, and none at all if its variables have no gaps.
 */
import { entry, type Matrix, setEntry } from '../../numerics/matrix.js';
import { type GappyColumn, LEAST_SHARE } from '../../numerics/pairwise-correlation.js';
import { listRows, type RowSet, rowSet, type Sums, sumsOver } from '../../numerics/row-sets.js';
import { dot, mean } from '../../numerics/vector.js';
import { type Column, isGap } from '../../table/table.js';
import { codedValues, withoutGaps } from '../chained/variable.js';

/** A number, or the indicator of a level other than the first. */
export interface Feature extends GappyColumn {
  readonly sum: number;
  readonly products: Map<Feature, number>;
}

export interface Scatter {
  readonly count: number;
  /** The lower triangle of the features' cross products about their means. */
  readonly products: Matrix;
}

function makeFeature(raw: Float64Array): Feature {
  const observed = withoutGaps(raw);
  const centre = mean(observed);
  const values = new Float64Array(raw.length);
  let sum = 0;
  for (let row = 0; row < raw.length; row++) {
    if (!Number.isNaN(raw[row])) values[row] = raw[row] - centre;
    sum += values[row];
  }
  return { raw, values, complete: observed.length === raw.length, sum, products: new Map() };
}

function makeFeatures(column: Column): Feature[] {
  if (column.type === 'number') return [makeFeature(column.values)];
  const codes = codedValues(column);
  return column.levels
    .slice(1)
    .map((_, index) => makeFeature(codes.map((code) => (Number.isNaN(code) ? code : Number(code === index + 1)))));
}

function productOf(a: Feature, b: Feature): number {
  let product = a.products.get(b);
  if (product === undefined) {
    product = dot(a.values, b.values);
    a.products.set(b, product);
  }
  return product;
}

/** Turns the sums over some rows into those over the others, in place. */
function complement({ sums, products }: Sums, features: readonly Feature[]): Sums {
  for (let j = 0; j < features.length; j++) {
    sums[j] = features[j].sum - sums[j];
    for (let i = j; i < features.length; i++)
      setEntry(products, i, j, productOf(features[j], features[i]) - entry(products, i, j));
  }
  return { sums, products };
}

function centred({ sums, products }: Sums, count: number): Scatter {
  for (let j = 0; j < sums.length && count > 0; j++) {
    for (let i = j; i < sums.length; i++) setEntry(products, i, j, entry(products, i, j) - sums[i] * (sums[j] / count));
  }
  return { count, products };
}

/** A column is prepared when it is first used, since a batch of tests reads few of them. */
export class Sample {
  private readonly features: (Feature[] | undefined)[];
  private readonly gaps: (RowSet | undefined)[];
  private readonly room: Int32Array;

  constructor(
    readonly columnAt: (variable: number) => Column,
    readonly width: number,
    private readonly rowCount: number,
  ) {
    this.features = new Array(width);
    this.gaps = new Array(width);
    this.room = new Int32Array(rowCount);
  }

  featuresOf(variable: number): readonly Feature[] {
    this.features[variable] ??= makeFeatures(this.columnAt(variable));
    return this.features[variable];
  }

  /** The rows that have all the variables. They are valid until the next call of this or of `scatter`. */
  completeRows(variables: readonly number[]): Int32Array {
    return listRows(this.gapsOf(variables), false, this.room);
  }

  /** Of the variables' features, in order, over their complete rows. */
  scatter(variables: readonly number[]): Scatter {
    const features: Feature[] = [];
    for (const variable of variables) for (const feature of this.featuresOf(variable)) features.push(feature);
    const deleted = listRows(this.gapsOf(variables), true, this.room);
    const count = this.rowCount - deleted.length;
    if (deleted.length < count) {
      const columns = features.map(({ values }) => values);
      const scatter = centred(complement(sumsOver(columns, deleted, false), features), count);
      if (features.every((feature, j) => entry(scatter.products, j, j) > LEAST_SHARE * productOf(feature, feature)))
        return scatter;
    }
    const uncentred = features.map(({ raw }) => raw);
    return centred(sumsOver(uncentred, this.completeRows(variables), true), count);
  }

  private gapsOf(variables: readonly number[]): RowSet[] {
    return variables.map((variable) => {
      if (this.gaps[variable]) return this.gaps[variable];
      const column = this.columnAt(variable);
      this.gaps[variable] = rowSet(this.rowCount, (row) => isGap(column, row));
      return this.gaps[variable];
    });
  }
}

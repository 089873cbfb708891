/**
 * A chain's current completed data, as a design matrix with its cross products.
 *
 * The cross products over all rows are kept up to date as cells change. A regression on a column's observed rows then
 * subtracts the rows with gaps, which are usually few, rather than summing the rest.
 */
import { caseProducts, makeCases, selectFeatures, setFeature } from '../../numerics/cases.js';
import type { Matrix } from '../../numerics/matrix.js';
import { type Scratch, withScratch } from '../../numerics/scratch.js';
import { sequence } from '../../numerics/vector.js';
import type { Problem } from './problem.js';
import { encodeFeature, type Variable } from './variable.js';

/** Beyond this many features, a model that uses under half of them works on a copy of its own. */
const WIDE = 64;

/** A column with gaps. */
export interface Target {
  readonly variable: Variable;
  /** The rows to learn from, and all the others. */
  readonly observed: Int32Array;
  readonly others: Int32Array;
  readonly observedValues: Float64Array;
}

export class Completed {
  readonly #design: Matrix;
  readonly #everyRow: Int32Array;
  #products: Matrix | undefined;

  constructor(variables: readonly Variable[], rowCount: number, scratch: Scratch) {
    this.#design = makeCases(
      variables.reduce((sum, { width }) => sum + width, 1),
      rowCount,
      scratch,
    );
    this.#everyRow = scratch.copy(sequence(rowCount));
    setFeature(this.#design, this.#everyRow, 0, new Float64Array(rowCount).fill(1));
  }

  /** Sets a variable's coded values in the given rows, or in all. */
  write(variable: Variable, values: Float64Array, rows = this.#everyRow): void {
    withScratch((scratch) => {
      const encoded = scratch.floats(values.length);
      for (let offset = 0; offset < variable.width; offset++) {
        encodeFeature(variable, offset, values, encoded);
        setFeature(this.#design, rows, variable.first + offset, encoded, this.#products);
      }
    });
  }

  /** Drops the rounding error that updates gather, so that what follows depends on the current values alone. */
  refresh(): void {
    this.#products = undefined;
  }

  /** The part of a problem that describes the data. It may lie in `scratch`. */
  view(
    target: Target,
    predictors: Int32Array,
    scratch: Scratch,
  ): Pick<Problem, 'design' | 'predictors' | 'observed' | 'outcome' | 'products'> {
    const { variable, observed, observedValues } = target;
    const outcome = { values: observedValues, feature: variable.first, centre: variable.centre, scale: variable.scale };
    if (this.#design.rows <= Math.max(WIDE, 2 * predictors.length)) {
      return { design: this.#design, predictors, observed, outcome, products: () => this.#observedProducts(target) };
    }
    const design = selectFeatures(this.#design, [...predictors, variable.first], scratch);
    return {
      design,
      predictors: sequence(predictors.length),
      observed,
      outcome: { ...outcome, feature: predictors.length },
      products: () => caseProducts(design, observed),
    };
  }

  #observedProducts({ observed, others }: Target): Matrix {
    if (observed.length <= others.length) return caseProducts(this.#design, observed);
    this.#products ??= caseProducts(this.#design, this.#everyRow);
    return caseProducts(this.#design, others, {
      factor: -1,
      into: { ...this.#products, data: this.#products.data.slice() },
    });
  }
}

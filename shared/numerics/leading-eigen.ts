/**
 * The largest eigenvalues of a symmetric matrix or operator, by block Lanczos with thick restarts: a basis grows by
 * the residuals of its best approximations, and shrinks to them when it is full. The block is as wide as the number
 * wanted, so a repeated eigenvalue is found as often as it occurs.
 */
import { type Eigen, fixSigns, symmetricEigen } from './eigen.js';
import { columnOf, leadingColumns, type Matrix, makeMatrix, scaleColumns } from './matrix.js';
import { multiply } from './product.js';
import { Random } from './random.js';
import { type Scratch, withScratch } from './scratch.js';
import { Subspace } from './subspace.js';
import { addScaled, dot } from './vector.js';

export interface SymmetricOperator {
  readonly size: number;
  /** The operator times each column. */
  apply(block: Matrix): Matrix;
}

export interface LeadingEigen extends Eigen {
  readonly converged: boolean;
}

export interface LeadingOptions {
  /** The bound on each ‖Av − λv‖, as a share of the largest eigenvalue in size. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
}

const capacityFor = (count: number): number => Math.max(32, 6 * count);

/** Av − λv for each pair, given V and AV. */
function residualsOf(vectors: Matrix, images: Matrix, rotation: Matrix, values: Float64Array): Float64Array[] {
  const residuals = multiply(images, leadingColumns(rotation, values.length));
  addScaled(residuals.data, -1, multiply(vectors, scaleColumns(rotation, values)).data);
  return Array.from(values, (_, j) => columnOf(residuals, j));
}

function iterate(operator: SymmetricOperator, count: number, options: LeadingOptions, scratch: Scratch): LeadingEigen {
  const { size } = operator;
  const { tolerance = 1e-10, maxIterations = 1000 } = options;
  const capacity = Math.min(size, capacityFor(count));
  const basis = new Subspace(size, capacity, scratch);
  const store = makeMatrix(size, capacity, scratch.floats(size * capacity));
  basis.fill(capacity === size ? size : count, new Random(0, 'eigen'));
  for (let iteration = 1, known = 0; ; iteration++) {
    const added = makeMatrix(size, basis.count - known, basis.vectors.data.subarray(size * known));
    store.data.set(operator.apply(added).data, size * known);
    const images = leadingColumns(store, basis.count);
    const ritz = symmetricEigen(multiply(basis.vectors, images, { transposeA: true }));
    const values = ritz.values.slice(0, count);
    const bound = tolerance * Math.max(ritz.values[0], -ritz.values[basis.count - 1]);
    const open = residualsOf(basis.vectors, images, ritz.vectors, values).filter((r) => Math.sqrt(dot(r, r)) > bound);
    if (open.length === 0 || basis.count === size || iteration >= maxIterations) {
      const vectors = multiply(basis.vectors, leadingColumns(ritz.vectors, count));
      fixSigns(vectors);
      return { values, vectors, converged: open.length === 0 };
    }
    if (basis.count + open.length > capacity) {
      const best = leadingColumns(ritz.vectors, capacity >> 1);
      store.data.set(multiply(images, best).data);
      basis.reset(multiply(basis.vectors, best));
    }
    known = basis.count;
    for (const residual of open) basis.add(residual);
  }
}

/** The `count` largest, with sign: not those of largest size. A matrix must have both its triangles. */
export function leadingEigen(a: Matrix | SymmetricOperator, count: number, options: LeadingOptions = {}): LeadingEigen {
  const size = 'size' in a ? a.size : a.rows;
  if (!(count >= 1 && count <= size)) throw new RangeError(`cannot take ${count} of ${size} eigenvalues`);
  if ('size' in a) return withScratch((scratch) => iterate(a, count, options, scratch));
  if (size <= 5 * capacityFor(count)) {
    const { values, vectors } = symmetricEigen(a);
    const leading = makeMatrix(size, count, vectors.data.slice(0, size * count));
    return { values: values.slice(0, count), vectors: leading, converged: true };
  }
  return withScratch((scratch) => {
    const held = makeMatrix(size, a.columns, scratch.hold(a.data));
    return iterate({ size, apply: (block) => multiply(held, block, { transposeA: true }) }, count, options, scratch);
  });
}

/** Matrix products. A result is an ordinary array unless `into` gives one, which must not overlap an operand. */
import { kernels } from './kernels.js';
import { type Matrix, makeMatrix, mirrorLower } from './matrix.js';
import { updateInScratch } from './scratch.js';

export interface ProductOptions {
  readonly transposeA?: boolean;
  readonly transposeB?: boolean;
  /** Multiplies the product. */
  readonly factor?: number;
  /** A matrix to which the product is added, and which is returned. */
  readonly into?: Matrix;
}

function product(a: Matrix, b: Matrix, options: ProductOptions, lowerOnly: boolean): Matrix {
  const [rows, depth, aRowStep, aDepthStep] = options.transposeA
    ? [a.columns, a.rows, a.rows, 1]
    : [a.rows, a.columns, 1, a.rows];
  const [columns, bDepth, bColumnStep, bDepthStep] = options.transposeB
    ? [b.rows, b.columns, 1, b.rows]
    : [b.columns, b.rows, b.rows, 1];
  const { factor = 1, into = makeMatrix(rows, columns) } = options;
  if (depth !== bDepth || into.rows !== rows || into.columns !== columns) {
    throw new RangeError(`${rows} × ${depth} times ${bDepth} × ${columns} is not ${into.rows} × ${into.columns}`);
  }
  updateInScratch(into.data, (c, scratch) => {
    const left = scratch.hold(a.data);
    const right = b.data === a.data ? left : scratch.hold(b.data);
    kernels.addMatrixProduct(
      rows,
      columns,
      depth,
      factor,
      left.byteOffset,
      aRowStep,
      aDepthStep,
      right.byteOffset,
      bColumnStep,
      bDepthStep,
      c.byteOffset,
      rows,
      lowerOnly,
    );
  });
  return into;
}

/** AB, with either operand transposed on request. */
export function multiply(a: Matrix, b: Matrix, options: ProductOptions = {}): Matrix {
  return product(a, b, options, false);
}

/** AᵀA, or AAᵀ with `ofRows`, for half the work of `multiply`. It is exactly symmetric, as `into` must be. */
export function crossProduct(
  a: Matrix,
  { ofRows = false, ...options }: { readonly ofRows?: boolean } & Pick<ProductOptions, 'factor' | 'into'> = {},
): Matrix {
  const result = product(a, a, { ...options, transposeA: !ofRows, transposeB: ofRows }, true);
  mirrorLower(result);
  return result;
}

/** Ax, or Aᵀx with `transposeA`. */
export function multiplyVector(a: Matrix, x: Float64Array, { transposeA = false } = {}): Float64Array {
  const [length, depth] = transposeA ? [a.columns, a.rows] : [a.rows, a.columns];
  if (x.length !== depth) throw new RangeError(`${length} × ${depth} cannot multiply a vector of length ${x.length}`);
  const result = new Float64Array(length);
  updateInScratch(result, (y, scratch) => {
    const start = scratch.hold(a.data).byteOffset;
    const vector = scratch.hold(x).byteOffset;
    for (let j = 0; j < a.columns; j++) {
      const column = start + 8 * j * a.rows;
      if (transposeA) y[j] = kernels.dot(column, vector, a.rows);
      else kernels.addScaled(y.byteOffset, x[j], column, a.rows);
    }
  });
  return result;
}

/** The signatures of the kernels. Each is described where it is defined, in `assembly/`. */

/** The `byteOffset` of an array in scratch memory. */
type Address = number;

export interface Kernels {
  heapBase(): Address;

  dot(x: Address, y: Address, length: number): number;
  addScaled(y: Address, factor: number, x: Address, length: number): void;

  addMatrixProduct(
    rows: number,
    columns: number,
    depth: number,
    factor: number,
    a: Address,
    aRowStep: number,
    aDepthStep: number,
    b: Address,
    bColumnStep: number,
    bDepthStep: number,
    c: Address,
    cStride: number,
    lowerOnly: boolean,
  ): void;

  factorCholesky(a: Address, size: number, floors: Address): void;
  solveLower(lower: Address, size: number, x: Address): void;
  solveUpper(lower: Address, size: number, x: Address): void;
}

/** The signatures of the kernels. Each is described where it is defined, in `assembly/`. */

/** The `byteOffset` of an array in scratch memory. */
type Address = number;

export interface Kernels {
  heapBase(): Address;

  readDecimals(
    text: Address,
    starts: Address,
    ends: Address,
    rows: number,
    width: number,
    powers: Address,
    kinds: Address,
    values: Address,
  ): void;
  findMarks(text: Address, length: number, delimiter: number, offset: number, positions: Address): number;

  clear(start: Address, bytes: number): void;
  dot(x: Address, y: Address, length: number): number;
  zeroGaps(x: Address, length: number): void;
  setScaled(y: Address, factor: number, x: Address, length: number): void;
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

  readonly CASE_BLOCK: { readonly value: number };
  addCaseProducts(
    x: Address,
    width: number,
    cases: Address,
    count: number,
    weights: Address,
    factor: number,
    sum: Address,
    block: Address,
  ): void;
  scoreCases(x: Address, width: number, cases: Address, count: number, coefficients: Address, scores: Address): void;
  addCases(x: Address, width: number, cases: Address, count: number, weights: Address, sum: Address): void;

  meanPowers(
    query: Address,
    cells: Address,
    width: number,
    weights: Address,
    caps: Address,
    q: number,
    rows: Address,
    count: number,
    means: Address,
  ): void;

  readonly SCREEN_STRIP: { readonly value: number };
  readonly SCREEN_GAP: { readonly value: number };
  screenRows(
    codes: Address,
    columns: number,
    first: number,
    end: number,
    query: Address,
    bound: number,
    squared: boolean,
    complete: boolean,
    found: Address,
  ): number;

  sortAndRank(
    keys: Address,
    count: number,
    sorted: Address,
    order: Address,
    queries: Address,
    queryCount: number,
    ranks: Address,
    starts: Address,
    buckets: number,
    spare: Address,
  ): void;

  findNearest(
    sorted: Address,
    count: number,
    queries: Address,
    queryCount: number,
    skips: Address,
    ranks: Address,
  ): void;

  growTree(
    settings: Address,
    mtry: number,
    nodeSize: number,
    bootstrap: boolean,
    seedHigh: number,
    seedLow: number,
    features: Address,
    children: Address,
    values: Address,
    starts: Address,
    counts: Address,
    gains: Address,
  ): number;
  tridiagonalise(a: Address, size: number, diagonal: Address, beside: Address, q: Address, work: Address): void;
  diagonalise(diagonal: Address, beside: Address, q: Address, size: number): 0 | 1;
  rotate(x: Address, y: Address, cosine: number, sine: number, length: number): void;
  reducePanel(a: Address, size: number, first: number, width: number, d: Address, e: Address, work: Address): void;
  reflectByPanel(a: Address, size: number, first: number, width: number, q: Address, work: Address): void;

  gatherRow(x: Address, width: number, columns: Address, count: number, values: Address, sum: Address): void;
  scatterRow(sums: Address, width: number, columns: Address, count: number, values: Address, row: Address): void;

  sweepGlasso(
    size: number,
    s: Address,
    penalties: Address,
    w: Address,
    betas: Address,
    inverses: Address,
    accuracy: number,
    work: Address,
  ): number;
  certifyGlasso(
    size: number,
    s: Address,
    penalties: Address,
    w: Address,
    betas: Address,
    inverses: Address,
    theta: Address,
    v: Address,
    work: Address,
  ): number;

  addSoftSums(
    blocks: Address,
    count: number,
    features: number,
    coefficients: Address,
    classes: number,
    sums: Address,
    work: Address,
  ): number;
  multiplyFeatures(
    blocks: Address,
    count: number,
    features: number,
    target: number,
    first: number,
    second: number,
  ): void;
  expectLatentMixture(
    rows: Address,
    width: number,
    rowCount: number,
    columns: Address,
    size: number,
    responses: number,
    clusters: number,
    means: Address,
    precisions: Address,
    constants: Address,
    coefficients: Address,
    errorPrecisions: Address,
    clusterSums: Address,
    responseSums: Address,
    probabilities: Address,
    expected: Address,
    work: Address,
  ): number;
  whitenedSquares(points: Address, count: number, width: number, lower: Address, centre: Address, into: Address): void;
  sweepSparseMean(precision: Address, width: number, bound: number, mean: Address, slopes: Address): number;

  attract(
    points: Address,
    count: number,
    axes: number,
    from: Address,
    to: Address,
    weights: Address,
    edges: number,
    factor: number,
    forces: Address,
  ): void;
  repel(points: Address, count: number, axes: number, forces: Address, weights: Address): number;

  factorCholesky(a: Address, size: number, floors: Address): void;
  solveLower(lower: Address, size: number, x: Address): void;
  solveUpper(lower: Address, size: number, x: Address): void;

  factorBlock(a: Address, width: number, places: Address, size: number, lower: Address, zeros: Address): number;
  addBlockInverse(
    lower: Address,
    size: number,
    places: Address,
    weight: number,
    sum: Address,
    width: number,
    work: Address,
  ): void;
  fillFromPrecision(
    row: Address,
    matrix: Address,
    width: number,
    places: Address,
    size: number,
    lower: Address,
    work: Address,
  ): void;
  fillFromCovariance: Kernels['fillFromPrecision'];
  whitenedSquare(x: Address, whitener: Address, width: number): number;
  centreRows(rows: Address, width: number, count: number, mean: Address): void;
}

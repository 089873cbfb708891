/**
 * The matrix product, after Goto and van de Geijn: blocks of both operands are packed into strips four wide, sized
 * for the caches, and a 4 × 4 tile of the result stays in registers while two strips stream past.
 */
import { addProduct, at, get, set } from './memory';

const BLOCK_DEPTH = 256;
const BLOCK_ROWS = 128;
const BLOCK_COLUMNS = 512;
const PACKED_A = memory.data(BLOCK_ROWS * BLOCK_DEPTH * 8, 16);
const PACKED_B = memory.data(BLOCK_COLUMNS * BLOCK_DEPTH * 8, 16);
const EDGE_TILE = memory.data(16 * 8, 16);

function addToColumn(c: usize, factors: v128, low: v128, high: v128): void {
  v128.store(c, addProduct(v128.load(c), factors, low));
  v128.store(c, addProduct(v128.load(c, 16), factors, high), 16);
}

/**
 * Adds factor · Σ aₜbₜᵀ to a 4 × 4 tile, over two strips of `depth` groups of four doubles.
 * It is exported so that it stays a function of its own, which the engine can optimise during a first long product.
 */
export function addTile(a: usize, b: usize, depth: i32, factor: f64, c: usize, cStride: i32): void {
  let low0 = f64x2.splat(0);
  let low1 = low0;
  let low2 = low0;
  let low3 = low0;
  let high0 = low0;
  let high1 = low0;
  let high2 = low0;
  let high3 = low0;
  // Two steps a turn are an eighth faster than one. The test between them keeps the engine from spilling registers.
  for (let left = depth; left > 0; left -= 2, a += 64, b += 64) {
    let low = v128.load(a, 0);
    let high = v128.load(a, 16);
    let value = v128.load64_splat(b, 0);
    low0 = addProduct(low0, low, value);
    high0 = addProduct(high0, high, value);
    value = v128.load64_splat(b, 8);
    low1 = addProduct(low1, low, value);
    high1 = addProduct(high1, high, value);
    value = v128.load64_splat(b, 16);
    low2 = addProduct(low2, low, value);
    high2 = addProduct(high2, high, value);
    value = v128.load64_splat(b, 24);
    low3 = addProduct(low3, low, value);
    high3 = addProduct(high3, high, value);
    if (left === 1) break;
    low = v128.load(a, 32);
    high = v128.load(a, 48);
    value = v128.load64_splat(b, 32);
    low0 = addProduct(low0, low, value);
    high0 = addProduct(high0, high, value);
    value = v128.load64_splat(b, 40);
    low1 = addProduct(low1, low, value);
    high1 = addProduct(high1, high, value);
    value = v128.load64_splat(b, 48);
    low2 = addProduct(low2, low, value);
    high2 = addProduct(high2, high, value);
    value = v128.load64_splat(b, 56);
    low3 = addProduct(low3, low, value);
    high3 = addProduct(high3, high, value);
  }
  const factors = f64x2.splat(factor);
  addToColumn(c, factors, low0, high0);
  addToColumn(at(c, cStride), factors, low1, high1);
  addToColumn(at(c, 2 * cStride), factors, low2, high2);
  addToColumn(at(c, 3 * cStride), factors, low3, high3);
}

/** Copies `count` lines (rows of A, or columns of B) into strips of four, padding the last strip with zeros. */
export function packStrips(target: usize, source: usize, count: i32, depth: i32, lineStep: i32, depthStep: i32): void {
  for (let first = 0; first < count; first += 4) {
    const lines = count - first;
    let from = at(source, first * lineStep);
    for (let t = 0; t < depth; t++, from = at(from, depthStep), target += 32) {
      set(target, 0, get(from, 0));
      set(target, 1, lines > 1 ? get(from, lineStep) : 0);
      set(target, 2, lines > 2 ? get(from, 2 * lineStep) : 0);
      set(target, 3, lines > 3 ? get(from, 3 * lineStep) : 0);
    }
  }
}

/** Multiplies the packed blocks into C. Tiles whose first row is less than their column plus `diagonal` are skipped. */
function addBlock(rows: i32, columns: i32, depth: i32, factor: f64, c: usize, cStride: i32, diagonal: i32): void {
  for (let j = 0; j < columns; j += 4) {
    for (let i = max(0, j + diagonal); i < rows; i += 4) {
      const a = at(PACKED_A, i * depth);
      const b = at(PACKED_B, j * depth);
      const corner = at(c, i + j * cStride);
      if (i + 4 <= rows && j + 4 <= columns) addTile(a, b, depth, factor, corner, cStride);
      else addEdge(a, b, depth, factor, corner, cStride, min(4, rows - i), min(4, columns - j));
    }
  }
}

function addEdge(a: usize, b: usize, depth: i32, factor: f64, c: usize, cStride: i32, rows: i32, columns: i32): void {
  for (let i = 0; i < 16; i++) set(EDGE_TILE, i, 0);
  addTile(a, b, depth, factor, EDGE_TILE, 4);
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) set(c, i + j * cStride, get(c, i + j * cStride) + get(EDGE_TILE, i + 4 * j));
  }
}

/**
 * C += factor · A B, where A(i, t) is a[i · aRowStep + t · aDepthStep] and B(t, j) is b[j · bColumnStep + t · bDepthStep].
 * With `lowerOnly`, cells above the diagonal of C are left undefined.
 */
export function addMatrixProduct(
  rows: i32,
  columns: i32,
  depth: i32,
  factor: f64,
  a: usize,
  aRowStep: i32,
  aDepthStep: i32,
  b: usize,
  bColumnStep: i32,
  bDepthStep: i32,
  c: usize,
  cStride: i32,
  lowerOnly: bool,
): void {
  for (let j = 0; j < columns; j += BLOCK_COLUMNS) {
    const width = min(BLOCK_COLUMNS, columns - j);
    for (let t = 0; t < depth; t += BLOCK_DEPTH) {
      const length = min(BLOCK_DEPTH, depth - t);
      packStrips(PACKED_B, at(b, j * bColumnStep + t * bDepthStep), width, length, bColumnStep, bDepthStep);
      for (let i = lowerOnly ? j : 0; i < rows; i += BLOCK_ROWS) {
        const height = min(BLOCK_ROWS, rows - i);
        packStrips(PACKED_A, at(a, i * aRowStep + t * aDepthStep), height, length, aRowStep, aDepthStep);
        addBlock(height, width, length, factor, at(c, i + j * cStride), cStride, lowerOnly ? j - i : -width);
      }
    }
  }
}

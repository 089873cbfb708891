/** Sums over pairs of points, which are a matrix's rows, with the Cauchy weight w = 1 / (1 + ‖yᵢ − yⱼ‖²). */
import { kernels } from './kernels.js';
import type { Matrix } from './matrix.js';
import { updateInScratch, withScratch } from './scratch.js';

/** An undirected weighted graph, with each edge once. */
export interface Edges {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly weights: Float64Array;
}

export function squaredDistance({ rows, data }: Matrix, i: number, j: number): number {
  let sum = 0;
  for (let start = 0; start < data.length; start += rows) {
    const difference = data[start + i] - data[start + j];
    sum += difference * difference;
  }
  return sum;
}

/** Sets row i of `forces` to Σⱼ w²(yᵢ − yⱼ) / Z, and returns Z, the sum of w over ordered pairs. Good to about six digits. */
export function setRepulsion(points: Matrix, forces: Float64Array): number {
  return withScratch((scratch) => {
    const singles = (length: number): Float32Array => {
      const room = scratch.integers(length);
      return new Float32Array(room.buffer, room.byteOffset, length);
    };
    const [held, sums, weights] = [singles(forces.length), singles(forces.length), singles(points.rows)];
    held.set(points.data);
    const total = kernels.repel(held.byteOffset, points.rows, points.columns, sums.byteOffset, weights.byteOffset);
    for (let cell = 0; cell < forces.length; cell++) forces[cell] = total > 0 ? sums[cell] / total : 0;
    return total;
  });
}

/** Takes factor · Σⱼ pᵢⱼw(yᵢ − yⱼ) from row i of `forces`, where p is an edge's weight. */
export function addAttraction(points: Matrix, edges: Edges, factor: number, forces: Float64Array): void {
  updateInScratch(forces, (sums, scratch) => {
    const [y, from, to, weights] = [points.data, edges.from, edges.to, edges.weights].map(
      (values) => scratch.hold(values).byteOffset,
    );
    kernels.attract(y, points.rows, points.columns, from, to, weights, edges.weights.length, factor, sums.byteOffset);
  });
}

/** An orthonormal basis that grows one vector at a time, in scratch memory, for the iterative decompositions. */
import { columnOf, leadingColumns, type Matrix, makeMatrix } from './matrix.js';
import type { Random } from './random.js';
import { type Scratch, withScratch } from './scratch.js';
import { addScaled, dot } from './vector.js';

/** A vector is in the subspace if no more than this share of its length lies outside. */
const DEPENDENT = 1e-10;
const MAX_DRAWS = 10;

export class Subspace {
  private readonly store: Matrix;
  count = 0;

  /** It holds up to `capacity` vectors of length `size`, and is valid as long as `scratch` is. */
  constructor(size: number, capacity: number, scratch: Scratch) {
    this.store = makeMatrix(size, capacity, scratch.floats(size * capacity));
  }

  /** A view, not a copy. */
  get vectors(): Matrix {
    return leadingColumns(this.store, this.count);
  }

  /** Starts again from the given orthonormal columns. */
  reset(vectors: Matrix): void {
    this.store.data.set(vectors.data);
    this.count = vectors.columns;
  }

  /** Adds the part of the vector that lies outside, by Gram-Schmidt applied twice. Returns whether there was any. */
  add(vector: Float64Array): boolean {
    return withScratch((scratch) => {
      const rest = scratch.copy(vector);
      const floor = DEPENDENT * Math.sqrt(dot(rest, rest));
      for (let step = 0; step < 2 * this.count; step++) {
        const earlier = columnOf(this.store, step % this.count);
        addScaled(rest, -dot(earlier, rest), earlier);
      }
      const length = Math.sqrt(dot(rest, rest));
      if (!(length > floor)) return false;
      const added = columnOf(this.store, this.count++);
      for (let i = 0; i < added.length; i++) added[i] = rest[i] / length;
      return true;
    });
  }

  /** Adds random directions until there are `count`. */
  fill(count: number, random: Random): void {
    for (let draw = 0; this.count < count; draw++) {
      if (draw === MAX_DRAWS * count) throw new RangeError(`found no ${count} directions among ${this.store.rows}`);
      this.add(random.normals(this.store.rows));
    }
  }
}

/** The k nearest rows seen so far, nearest first. Of two rows equally far, the earlier is nearer. */
import { countBelow } from '../../numerics/sort.js';

/** Longer lists make room with one block move. */
const SHORT = 128;

export class Shortlist {
  readonly rows: Int32Array;
  readonly keys: Float64Array;
  size = 0;
  /** No row with a larger key can enter. */
  limit = Number.POSITIVE_INFINITY;

  constructor(capacity: number) {
    this.rows = new Int32Array(capacity);
    this.keys = new Float64Array(capacity);
  }

  clear(): void {
    this.size = 0;
    this.limit = Number.POSITIVE_INFINITY;
  }

  /** The key is at most `limit`. */
  offer(row: number, key: number): void {
    const { rows, keys } = this;
    const last = rows.length - 1;
    if (this.size <= last) this.size++;
    else if (key === keys[last] && row > rows[last]) return;
    let place = this.size > SHORT ? this.shiftFarther(key) : this.size - 1;
    for (; place > 0 && (keys[place - 1] > key || (keys[place - 1] === key && rows[place - 1] > row)); place--) {
      rows[place] = rows[place - 1];
      keys[place] = keys[place - 1];
    }
    rows[place] = row;
    keys[place] = key;
    if (this.size > last) this.limit = Math.min(this.limit, keys[last]);
  }

  /**
   * Lowers the limit to a key that the final list is very unlikely to pass, given that a random `share` of the rows has
   * been seen: about that share of the k nearest are among them, give or take its square root.
   */
  guessLimit(share: number): void {
    const expected = share * this.rows.length;
    const place = Math.ceil(expected + 3 * Math.sqrt(expected)) + 1;
    if (place < this.size) this.limit = Math.min(this.limit, this.keys[place]);
  }

  /** False if a guess was too low, so that the list may lack a row. */
  isExact(): boolean {
    const full = this.size === this.rows.length;
    return this.limit === (full ? this.keys[this.size - 1] : Number.POSITIVE_INFINITY);
  }

  /** Moves the rows with larger keys up by one, and returns the place that this frees. */
  private shiftFarther(key: number): number {
    const end = this.size - 1;
    const place = countBelow(this.keys.subarray(0, end), key, true);
    this.rows.copyWithin(place + 1, place, end);
    this.keys.copyWithin(place + 1, place, end);
    return place;
  }
}

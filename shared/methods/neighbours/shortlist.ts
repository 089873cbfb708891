/** The k nearest rows seen so far, in a heap with the farthest on top. Of two rows equally far, the earlier is nearer. */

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

  offer(row: number, key: number): void {
    const { rows, keys } = this;
    if (this.size < rows.length) {
      rows[this.size] = row;
      keys[this.size++] = key;
      if (this.size < rows.length) return;
      this.heapify();
    } else if (key < keys[0] || (key === keys[0] && row < rows[0])) this.sink(0, this.size, row, key);
    this.limit = keys[0];
  }

  /** Puts the nearest first. The list must be cleared before the next offer. */
  sort(): void {
    const { rows, keys } = this;
    if (this.size < rows.length) this.heapify();
    for (let last = this.size - 1; last > 0; last--) {
      const row = rows[last];
      const key = keys[last];
      rows[last] = rows[0];
      keys[last] = keys[0];
      this.sink(0, last, row, key);
    }
  }

  private heapify(): void {
    for (let place = (this.size >> 1) - 1; place >= 0; place--) {
      this.sink(place, this.size, this.rows[place], this.keys[place]);
    }
  }

  /** Puts a row at `start`, or as far below it as it belongs among the first `size` places. */
  private sink(start: number, size: number, row: number, key: number): void {
    const { rows, keys } = this;
    let place = start;
    for (let child = 2 * place + 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size) {
        // Adding the comparison avoids a branch that the processor cannot predict.
        if (keys[child + 1] !== keys[child]) child += +(keys[child + 1] > keys[child]);
        else if (rows[child + 1] > rows[child]) child++;
      }
      if (keys[child] < key || (keys[child] === key && rows[child] < row)) break;
      rows[place] = rows[child];
      keys[place] = keys[child];
      place = child;
    }
    rows[place] = row;
    keys[place] = key;
  }
}

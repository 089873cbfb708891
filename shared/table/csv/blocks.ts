/** A column of unknown length, gathered in blocks so that growing it neither copies it nor doubles its memory. */

const LARGEST_BLOCK = 1 << 17;

export class Blocks<Items extends Float64Array | Int32Array> {
  length = 0;
  private readonly full: Items[] = [];
  private current: Items;
  private used = 0;

  constructor(private readonly type: new (length: number) => Items) {
    this.current = new type(0);
  }

  /** Room for the next `count` items, which count once `commit` is called. */
  reserve(count: number): Items {
    if (this.used + count > this.current.length) {
      this.full.push(this.current.subarray(0, this.used) as Items);
      this.current = new this.type(Math.max(count, Math.min(this.length >> 2, LARGEST_BLOCK)));
      this.used = 0;
    }
    return this.current.subarray(this.used, this.used + count) as Items;
  }

  commit(count: number): void {
    this.used += count;
    this.length += count;
  }

  /** All the items in one array. The blocks are let go. */
  join(): Items {
    const joined = new this.type(this.length);
    let offset = 0;
    for (const block of [...this.full.splice(0), this.current.subarray(0, this.used)]) {
      joined.set(block, offset);
      offset += block.length;
    }
    this.current = new this.type(0);
    return joined;
  }
}

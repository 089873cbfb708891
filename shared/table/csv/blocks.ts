/** A column of unknown length, gathered in blocks so that growing it neither copies it nor doubles its memory. */
/// <reference lib="es2024.arraybuffer" />

const LARGEST_BLOCK = 1 << 15;
/** A lone block that is at least this full is handed on as it is. */
const FULL_ENOUGH = 0.8;

interface ItemsType<Items> {
  new (length: number): Items;
  new (buffer: ArrayBuffer): Items;
}

export class Blocks<Items extends Float64Array | Int32Array> {
  length = 0;
  private readonly full: Items[] = [];
  private current: Items;
  private used = 0;

  constructor(private readonly type: ItemsType<Items>) {
    this.current = new type(0);
  }

  /** Makes the first block hold `total` items, unless there is already a second. */
  expect(total: number): void {
    if (this.full.length > 0 || total <= this.current.length) return;
    const larger = new this.type(total);
    if (this.used > 0) larger.set(this.current);
    this.current = larger;
  }

  /** Room for the next `count` items, which count once `commit` is called. */
  reserve(count: number): Items {
    if (this.used + count > this.current.length) {
      const size = Math.max(count, Math.min(this.length, LARGEST_BLOCK));
      const filled = this.current.subarray(0, this.used) as Items;
      const reusable = this.current.length >= Math.max(size, LARGEST_BLOCK);
      this.full.push(reusable ? this.releasableCopy(filled) : filled);
      if (!reusable) this.current = new this.type(size);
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
    const { current, used } = this;
    if (this.full.length === 0 && used >= FULL_ENOUGH * current.length) {
      this.current = new this.type(0);
      return current.subarray(0, used) as Items;
    }
    const joined = new this.type(this.length);
    let offset = 0;
    for (const block of [...this.full.splice(0), this.current.subarray(0, this.used)]) {
      joined.set(block, offset);
      offset += block.length;
      const buffer = block.buffer as ArrayBuffer;
      if (buffer.resizable) buffer.resize(0);
    }
    this.current = new this.type(0);
    return joined;
  }

  /** A resizable buffer gives its pages back as soon as it shrinks. A plain one waits for the collector. */
  private releasableCopy(items: Items): Items {
    const copy = new this.type(new ArrayBuffer(items.byteLength, { maxByteLength: items.byteLength }));
    copy.set(items);
    return copy;
  }
}

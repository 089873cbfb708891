/**
 * Writes tables as CSV: UTF-8, line feeds, NA for a gap, and numbers in the fewest digits that read back the same.
 * A block of rows is spelled column by column, then copied out row by row. Memory does not grow with the table.
 */

import { asStack, type TableStack } from '../stack.js';
import type { Table } from '../table.js';
import { Byte } from './byte.js';
import { Speller } from './speller.js';
import { csvText, Layout, Spellings } from './spellings.js';

const CHUNK_BYTES = 1 << 20;
const BLOCK_CELLS = 1 << 20;
/** When the remembered spellings pass this size they are forgotten. */
const REMEMBERED_BYTES = 32 << 20;

/** The spelled cells of up to `height` rows. */
class Block {
  readonly spellings = new Spellings();
  /** Offsets of spellings, column after column. */
  readonly cells: Int32Array;
  private readonly spellers: Speller[];

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.cells = new Int32Array(width * height);
    const slotBits = Math.min(17, 33 - Math.clz32(height));
    this.spellers = Array.from(
      { length: width },
      (_, j) => new Speller(this.spellings, this.cells.subarray(j * height, (j + 1) * height), slotBits),
    );
  }

  fill(table: Table, from: number, to: number): void {
    for (let j = 0; j < this.width; j++) this.spellers[j].spell(table.columns[j], from, to);
  }
}

class Chunk {
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private length = 0;

  constructor(readonly capacity: number) {
    this.bytes = new Uint8Array(capacity + Layout.step);
    this.view = new DataView(this.bytes.buffer);
  }

  get filled(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** Copies whole rows while they fit, and returns the first that does not. */
  append({ cells, height, spellings }: Block, from: number, to: number): number {
    const { view, capacity } = this;
    const source = spellings.view;
    let position = this.length;
    for (let row = from; row < to; row++) {
      for (let cell = row; cell < cells.length; cell += height) {
        let offset = cells[cell];
        const end = position + source.getInt32(offset, true);
        if (end > capacity) return row;
        for (offset += Layout.lengthBytes; position < end; position += Layout.step, offset += Layout.step) {
          // A double is the widest plain load and store. No UTF-8 text has the bits of a NaN, which might not be kept.
          view.setFloat64(position, source.getFloat64(offset, true), true);
        }
        position = end;
      }
      view.setUint8(position - 1, Byte.lineFeed);
      this.length = position;
    }
    return to;
  }
}

function* blocksOf(stack: TableStack, first: Table): Generator<{ block: Block; rows: number }> {
  const width = first.columns.length;
  let block: Block | undefined;
  for (let index = 0; index < stack.partCount; index++) {
    const part = index === 0 ? first : stack.part(index);
    const height = Math.min(part.rowCount, Math.ceil(BLOCK_CELLS / width));
    for (let from = 0; from < part.rowCount; from += height) {
      if (!block || block.height < height || block.spellings.size > REMEMBERED_BYTES) block = new Block(width, height);
      const rows = Math.min(height, part.rowCount - from);
      block.fill(part, from, from + rows);
      yield { block, rows };
    }
  }
}

/** The table as CSV, in chunks of about a megabyte that end at the ends of rows. Each chunk has its own buffer. */
export function* csvChunks(table: Table | TableStack): Iterable<Uint8Array> {
  const stack = asStack(table);
  const first = stack.part(0);
  yield new TextEncoder().encode(`${first.columns.map((column) => csvText(column.name)).join(',')}\n`);
  if (first.columns.length === 0) return;
  let chunk = new Chunk(CHUNK_BYTES);
  for (const { block, rows } of blocksOf(stack, first)) {
    for (let row = chunk.append(block, 0, rows); row < rows; row = chunk.append(block, row, rows)) {
      const { filled, capacity } = chunk;
      if (filled.length > 0) yield filled;
      chunk = new Chunk(filled.length > 0 ? CHUNK_BYTES : 2 * capacity);
    }
  }
  if (chunk.filled.length > 0) yield chunk.filled;
}

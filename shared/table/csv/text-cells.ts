/** Gathers a column's cells as codes into its distinct spellings. Only a new spelling is made into a string. */
import { type Batch, decodeText, grown, NOT_UTF8 } from './batch.js';
import { Blocks } from './blocks.js';
import { unguarded } from './guard.js';

/** One distinct spelling. The same text in quotes and bare makes two. */
export interface Entry {
  readonly text: string;
  readonly quoted: boolean;
  /** The line where it first stands. */
  readonly line: number;
  count: number;
}

const EMPTY = 0;

export class TextCells {
  readonly entries: Entry[] = [];
  readonly codes = new Blocks(Int32Array);
  /** An open-addressed hash table of codes plus one, at most half full. */
  private slots = new Int32Array(16);
  private hashes = new Int32Array(8);
  /** The bytes of entry `i` lie in `spellings` from `offsets[i]` to `offsets[i + 1]`. */
  private offsets = new Float64Array(8);
  private spellings = new Uint8Array(64);

  constructor(private readonly refuse: (line: number, problem: string) => Error) {}

  add(batch: Batch, column: number): void {
    const { rows, width, bytes, starts, ends, quoted, lines } = batch;
    const codes = this.codes.reserve(rows);
    for (let row = 0, cell = column; row < rows; row++, cell += width) {
      codes[row] = this.codeOf(bytes, starts[cell], ends[cell], quoted[cell], lines[row]);
    }
    this.codes.commit(rows);
  }

  /** Adds cells that were read as whole numbers and gaps, whose lines are no longer known. */
  addIntegers(values: Float64Array): void {
    const codes = this.codes.reserve(values.length);
    const bytes = Buffer.alloc(32);
    values.forEach((value, row) => {
      codes[row] = this.codeOf(bytes, 0, Number.isNaN(value) ? 0 : bytes.write(String(value)), 0, 0);
    });
    this.codes.commit(values.length);
  }

  private codeOf(bytes: Uint8Array, start: number, end: number, quoted: number, line: number): number {
    let hash = 0x811c9dc5 | 0;
    for (let position = start; position < end; position++) hash = Math.imul(hash ^ bytes[position], 0x01000193);
    hash = ((hash ^ (hash >>> 15)) << 1) | quoted;
    const mask = this.slots.length - 1;
    for (let slot = (hash >>> 1) & mask; this.slots[slot] !== EMPTY; slot = (slot + 1) & mask) {
      const code = this.slots[slot] - 1;
      if (this.hashes[code] === hash && this.spells(code, bytes, start, end)) {
        this.entries[code].count++;
        return code;
      }
    }
    const text = decodeText(bytes, start, end);
    if (text === undefined) throw this.refuse(line, NOT_UTF8);
    this.entries.push({ text: unguarded(quoted ? text : text.trim()), quoted: quoted === 1, line, count: 1 });
    return this.remember(hash, bytes.subarray(start, end));
  }

  private spells(code: number, bytes: Uint8Array, start: number, end: number): boolean {
    const offset = this.offsets[code];
    if (this.offsets[code + 1] - offset !== end - start) return false;
    for (let i = 0; i < end - start; i++) if (this.spellings[offset + i] !== bytes[start + i]) return false;
    return true;
  }

  private remember(hash: number, spelling: Uint8Array): number {
    const code = this.entries.length - 1;
    this.hashes = grown(this.hashes, code + 1);
    this.hashes[code] = hash;
    this.offsets = grown(this.offsets, code + 2);
    this.offsets[code + 1] = this.offsets[code] + spelling.length;
    this.spellings = grown(this.spellings, this.offsets[code + 1]);
    this.spellings.set(spelling, this.offsets[code]);
    if (2 * this.entries.length > this.slots.length) {
      this.slots = new Int32Array(2 * this.slots.length);
      for (let earlier = 0; earlier < code; earlier++) this.place(earlier);
    }
    this.place(code);
    return code;
  }

  private place(code: number): void {
    const mask = this.slots.length - 1;
    let slot = (this.hashes[code] >>> 1) & mask;
    while (this.slots[slot] !== EMPTY) slot = (slot + 1) & mask;
    this.slots[slot] = code + 1;
  }
}

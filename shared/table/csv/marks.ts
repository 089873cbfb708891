/**
 * Finds the bytes at which a cell may end or need care: delimiters, quotes, spaces and control codes.
 * A kernel lists them a window at a time, so that the tokeniser never branches on the length of a cell.
 */
import { kernels } from '../../numerics/kernels.js';
import { withScratch } from '../../numerics/scratch.js';

const WINDOW_BYTES = 1 << 14;

export class Marks {
  private readonly positions = new Int32Array(WINDOW_BYTES);
  private bytes: Uint8Array = new Uint8Array();
  private count = 0;
  private index = 0;
  private scanned = 0;

  constructor(private readonly delimiter: number) {}

  /** Starts on a text, which must end in a mark. */
  begin(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.count = 0;
    this.index = 0;
    this.scanned = 0;
  }

  /** The position of the first mark at or after `from`, which must lie past the mark last given. */
  next(from: number): number {
    for (;;) {
      while (this.index === this.count) this.scanWindow();
      const position = this.positions[this.index++];
      if (position >= from) return position;
    }
  }

  private scanWindow(): void {
    withScratch((scratch) => {
      const { buffer, byteOffset } = scratch.integers(WINDOW_BYTES / 4);
      const found = scratch.integers(WINDOW_BYTES);
      new Uint8Array(buffer, byteOffset).set(this.bytes.subarray(this.scanned, this.scanned + WINDOW_BYTES));
      this.count = kernels.findMarks(byteOffset, WINDOW_BYTES, this.delimiter, this.scanned, found.byteOffset);
      this.positions.set(found.subarray(0, this.count));
    });
    this.index = 0;
    this.scanned += WINDOW_BYTES;
  }
}

/** Reads at one go the columns of a batch that hold only short plain numbers, empty cells and `NA`, as most do. */
import { kernels } from '../../numerics/kernels.js';
import { withScratch } from '../../numerics/scratch.js';
import type { Batch } from './batch.js';
import { POWERS_OF_TEN } from './number.js';

const [INTEGERS, DECIMALS] = [0, 1];
/** The kernel reads this far before a cell. */
const MARGIN = 8;

export interface PlainNumbers {
  /** Valid only during the call that receives them. */
  readonly values: Float64Array;
  readonly onlyIntegers: boolean;
}

/** `use` gets a function that gives a column's numbers, or nothing if any of its cells is something else. */
export function withPlainNumbers(
  { rows, width, bytes, starts, ends }: Batch,
  use: (numbersOf: (column: number) => PlainNumbers | undefined) => void,
): void {
  const cells = rows * width;
  withScratch((scratch) => {
    const used = bytes.subarray(0, ends[cells - 1]);
    const room = scratch.integers(Math.ceil((MARGIN + used.length) / 4));
    const text = new Uint8Array(room.buffer, room.byteOffset + MARGIN, used.length);
    text.set(used);
    const [from, to] = [starts, ends].map((offsets) => scratch.copy(offsets.subarray(0, cells)).byteOffset);
    const powers = scratch.copy(POWERS_OF_TEN);
    const kinds = scratch.integers(width);
    const values = scratch.floats(cells);
    kernels.readDecimals(
      text.byteOffset,
      from,
      to,
      rows,
      width,
      powers.byteOffset,
      kinds.byteOffset,
      values.byteOffset,
    );
    use((column) =>
      kinds[column] > DECIMALS
        ? undefined
        : { values: values.subarray(column * rows, (column + 1) * rows), onlyIntegers: kinds[column] === INTEGERS },
    );
  });
}

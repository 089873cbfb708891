/**
 * Scratch memory: a stack of arrays inside the kernels' memory, which kernels read in place.
 *
 * Functions in this folder accept any array and copy it in if they must, so a loop that calls them often should keep
 * its data in scratch. Such an array is valid until its `withScratch` returns: `slice()` whatever must outlive it.
 */
import { InputError } from '../errors.js';
import { kernels, MAX_PAGES, memory, PAGE_BYTES } from './kernels.js';

/** A cache line. */
const ALIGNMENT = 64;

/** Each growth of the memory gives a new buffer object over the same bytes. */
const buffers = new WeakSet<ArrayBufferLike>([memory.buffer]);
let buffer: ArrayBufferLike = memory.buffer;
let top = kernels.heapBase();

function reserve(bytes: number): number {
  const start = Math.ceil(top / ALIGNMENT) * ALIGNMENT;
  const end = start + bytes;
  if (end > buffer.byteLength) {
    const pages = Math.ceil(end / PAGE_BYTES);
    if (pages >= MAX_PAGES) {
      const needed = (end / 2 ** 30).toFixed(1);
      throw new InputError(
        `a step needs ${needed} GiB of working memory, and the limit is 4; use fewer rows or columns`,
      );
    }
    const held = buffer.byteLength / PAGE_BYTES;
    memory.grow(Math.min(MAX_PAGES, Math.max(pages, 2 * held)) - held);
    buffer = memory.buffer;
    buffers.add(buffer);
  }
  top = end;
  return start;
}

function unfilledFloats(length: number): Float64Array {
  const start = reserve(8 * length);
  return new Float64Array(buffer, start, length);
}

function unfilledIntegers(length: number): Int32Array {
  const start = reserve(4 * length);
  return new Int32Array(buffer, start, length);
}

/** On shared memory `fill` writes one element at a time. */
function zeroed<Values extends ArrayBufferView>(values: Values): Values {
  kernels.clear(values.byteOffset, values.byteLength);
  return values;
}

export function inScratch(array: ArrayBufferView): boolean {
  return buffers.has(array.buffer);
}

/** Allocation always belongs to the innermost `withScratch` that is running. */
export interface Scratch {
  /** Zeros. */
  floats(length: number): Float64Array;
  /** Zeros. */
  integers(length: number): Int32Array;
  copy<Values extends Float64Array | Int32Array>(values: Values): Values;
  /** The array itself if it is in scratch already, or else a copy. */
  hold<Values extends Float64Array | Int32Array>(values: Values): Values;
}

const scratch: Scratch = {
  floats: (length) => zeroed(unfilledFloats(length)),
  integers: (length) => zeroed(unfilledIntegers(length)),
  copy<Values extends Float64Array | Int32Array>(values: Values): Values {
    const copy = values instanceof Float64Array ? unfilledFloats(values.length) : unfilledIntegers(values.length);
    copy.set(values);
    return copy as Values;
  },
  hold: (values) => (inScratch(values) ? values : scratch.copy(values)),
};

/** Runs synchronous work, and then frees all that it allocated. Calls may nest. */
export function withScratch<Result>(work: (scratch: Scratch) => Result): Result {
  const mark = top;
  try {
    return work(scratch);
  } finally {
    top = mark;
  }
}

/** Lets a kernel change `target`, wherever it lies: `work` gets it in scratch, and the changes are copied back. */
export function updateInScratch(target: Float64Array, work: (held: Float64Array, scratch: Scratch) => void): void {
  withScratch(() => {
    const held = scratch.hold(target);
    work(held, scratch);
    if (held !== target) target.set(held);
  });
}

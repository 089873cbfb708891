/** Rows of untyped cells: what a tokeniser gives and the column builders take. */
import { InputError } from '../../errors.js';
import { quote } from '../../wording.js';

/** Cell `row * width + column` is the UTF-8 text in `bytes` from its start to its end. The arrays are reused. */
export interface Batch {
  readonly rows: number;
  readonly width: number;
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** 1 for a cell that stood in quotes. */
  readonly quoted: Uint8Array;
  /** The line of the file on which each row begins. */
  readonly lines: Float64Array;
}

export interface BatchSink {
  /** `delimiter` is given for a text file, where a semicolon hints at decimal commas. */
  header(names: readonly string[], line: number, delimiter?: string): void;
  add(batch: Batch): void;
}

/** A batch that outlives the call that received it. */
export function copyBatch({ rows, width, bytes, starts, ends, quoted, lines }: Batch): Batch {
  const cells = rows * width;
  return {
    rows,
    width,
    bytes: bytes.slice(0, ends[cells - 1]),
    starts: starts.slice(0, cells),
    ends: ends.slice(0, cells),
    quoted: quoted.slice(0, cells),
    lines: lines.slice(0, rows),
  };
}

/** `column` is a name, or a position from 1 where there is no name. */
export function cellError(file: string, line: number, column: string | number, problem: string): InputError {
  return new InputError(
    `${file}, line ${line}, column ${typeof column === 'string' ? quote(column) : column}: ${problem}`,
  );
}

export const NOT_UTF8 =
  'the text is not UTF-8; pass its --encoding, such as windows-1250 or shift_jis, or save the file as CSV in UTF-8';

const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** The text of some bytes, or undefined if they are not UTF-8. */
export function decodeText(bytes: Uint8Array, start: number, end: number): string | undefined {
  try {
    return decoder.decode(bytes.subarray(start, end));
  } catch {
    return undefined;
  }
}

/** A copy of the array with room for at least `length` items. Doubling keeps the cost of growth linear. */
export function grown<Items extends Uint8Array | Int32Array | Float64Array>(items: Items, length: number): Items {
  if (length <= items.length) return items;
  const larger = new (items.constructor as new (length: number) => Items)(Math.max(length, 2 * items.length));
  larger.set(items);
  return larger;
}

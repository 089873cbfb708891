/**
 * Cuts the bytes of a CSV file into cells, without making strings of them. It knows RFC 4180 quoting, every kind of
 * line end and spaces round cells, and nothing of types. A row that a chunk cuts short is scanned again with the next.
 */

import { InputError } from '../../errors.js';
import { counted } from '../../wording.js';
import { type BatchSink, cellError, decodeText, grown, NOT_UTF8 } from './batch.js';
import { Byte } from './byte.js';
import { unguarded } from './guard.js';

/** Small enough that a batch stays in the processor's cache while each column walks it. */
const BATCH_BYTES = 1 << 17;
const LONGEST_ROW_MEGABYTES = 64;
const CUT_SHORT = -1;
/** Room after the data for two line feeds, and for reading four bytes at a time. */
const SLACK = 8;

function endsCell(byte: number): boolean {
  return byte === Byte.comma || byte === Byte.lineFeed || byte === Byte.carriageReturn;
}

function isBlank(byte: number): boolean {
  return byte === Byte.space || byte === Byte.tab;
}

/**
 * The position of the next byte no greater than a comma, as all of CSV's marks are and few bytes of numbers or words.
 * It tests four bytes at once: subtracting 45 from each sets the top bit of the first that is less.
 */
function nextLowByte(view: DataView, from: number): number {
  for (let position = from; ; position += 4) {
    const word = view.getInt32(position, true);
    const low = (word - 0x2d2d2d2d) & ~word & 0x80808080;
    if (low !== 0) return position + ((31 - Math.clz32(low & -low)) >> 3);
  }
}

export class Tokeniser {
  private bytes = new Uint8Array(2 * BATCH_BYTES);
  private view = new DataView(this.bytes.buffer);
  private length = 0;
  private scanAtLength = BATCH_BYTES;
  private starts = new Int32Array(1024);
  private ends = new Int32Array(1024);
  private quoted = new Uint8Array(1024);
  private lines = new Float64Array(256);
  private names: readonly string[] = [];
  private rows = 0;
  private line = 1;
  private ended = false;
  /** Of the row last scanned: its cells, the line ends inside its quotes, and whether it has a doubled quote. */
  private cellCount = 0;
  private innerLines = 0;
  private escaped = false;
  /** Blank lines in a table of one column, which are gaps if a row follows them. */
  private blankLines = 0;

  constructor(
    private readonly file: string,
    private readonly sink: BatchSink,
  ) {}

  push(chunk: Uint8Array): void {
    for (let from = 0; from < chunk.length; ) {
      const piece = chunk.subarray(from, from + this.scanAtLength - this.length);
      this.bytes = grown(this.bytes, this.length + piece.length + SLACK);
      if (this.view.buffer !== this.bytes.buffer) this.view = new DataView(this.bytes.buffer);
      this.bytes.set(piece, this.length);
      this.length += piece.length;
      from += piece.length;
      if (this.length >= this.scanAtLength) this.scan();
    }
  }

  end(): void {
    this.ended = true;
    this.bytes[this.length++] = Byte.lineFeed;
    this.scan();
  }

  /** Hands on every whole row in the buffer, and keeps the rest. */
  private scan(): void {
    // A line feed after the data stops every inner loop, which so needs no test of the length.
    this.bytes[this.length] = Byte.lineFeed;
    let position = 0;
    while (position < this.length) {
      const first = (this.rows + this.blankLines) * this.names.length;
      const next = this.scanRow(position, first);
      if (next === CUT_SHORT) break;
      this.acceptRow(first);
      this.line += 1 + this.innerLines;
      position = next;
    }
    const { rows, bytes, starts, ends, quoted, lines } = this;
    if (rows > 0) this.sink.add({ rows, width: this.names.length, bytes, starts, ends, quoted, lines });
    this.rows = 0;
    bytes.copyWithin(0, position, this.length);
    this.length -= position;
    this.scanAtLength = Math.max(BATCH_BYTES, 2 * this.length);
    if (this.length >= LONGEST_ROW_MEGABYTES << 20) {
      throw new InputError(
        `${this.file}, line ${this.line}: the row is longer than ${LONGEST_ROW_MEGABYTES} MB; look for an unclosed quote`,
      );
    }
  }

  /** Notes the row's cells from index `first` on, and returns where the next row begins. */
  private scanRow(from: number, first: number): number {
    const { bytes, view } = this;
    let position = from;
    let cell = first;
    let byte: number;
    this.innerLines = 0;
    this.escaped = false;
    do {
      if (cell >= this.starts.length) this.makeRoom(cell + 1);
      const start = position;
      position = nextLowByte(view, start);
      byte = bytes[position];
      if (endsCell(byte)) this.note(cell, start, position, 0);
      else {
        position = this.scanPadded(start, cell, cell - first);
        if (position === CUT_SHORT) return CUT_SHORT;
        byte = bytes[position];
      }
      cell++;
      position++;
    } while (byte === Byte.comma);
    if (byte === Byte.carriageReturn && bytes[position] === Byte.lineFeed) position++;
    this.cellCount = cell - first;
    return position > this.length ? CUT_SHORT : position;
  }

  /** Notes a cell that may have quotes or spaces, and returns the position of the comma or line end after it. */
  private scanPadded(from: number, cell: number, column: number): number {
    const { bytes } = this;
    let start = from;
    while (isBlank(bytes[start])) start++;
    if (bytes[start] === Byte.quote) return this.scanQuoted(start + 1, cell, column);
    let position = start;
    while (!endsCell(bytes[position])) position++;
    let end = position;
    while (end > start && isBlank(bytes[end - 1])) end--;
    this.note(cell, start, end, 0);
    return position;
  }

  /** Notes a cell whose text begins at `start`, and returns the position of the comma or line end after it. */
  private scanQuoted(start: number, cell: number, column: number): number {
    const { bytes, length } = this;
    const line = this.line + this.innerLines;
    let position = start;
    for (; position < length; position++) {
      const byte = bytes[position];
      if (byte > Byte.quote) continue;
      if (byte === Byte.quote) {
        if (bytes[position + 1] !== Byte.quote) break;
        this.escaped = true;
        position++;
      } else if (byte === Byte.lineFeed || (byte === Byte.carriageReturn && bytes[position + 1] !== Byte.lineFeed))
        this.innerLines++;
    }
    if (position >= length) {
      if (!this.ended) return CUT_SHORT;
      throw this.errorAt(line, column, 'a quote opens here and is never closed; close it or remove it');
    }
    this.note(cell, start, position++, 1);
    while (isBlank(bytes[position])) position++;
    if (endsCell(bytes[position])) return position;
    throw this.errorAt(
      line,
      column,
      'the quote that opens here is not closed at the end of the cell; close it, and write a quote inside it as ""',
    );
  }

  private note(cell: number, start: number, end: number, quoted: number): void {
    this.starts[cell] = start;
    this.ends[cell] = end;
    this.quoted[cell] = quoted;
  }

  private acceptRow(first: number): void {
    const width = this.names.length;
    if (this.cellCount === 1 && this.starts[first] === this.ends[first] && this.quoted[first] === 0) {
      if (width === 1) this.blankLines++;
      return;
    }
    if (this.escaped) for (let cell = first; cell < first + this.cellCount; cell++) this.undoubleQuotes(cell);
    if (width === 0) {
      this.acceptHeader();
      return;
    }
    if (this.cellCount !== width) throw this.raggedError();
    if (this.rows + this.blankLines >= this.lines.length) this.lines = grown(this.lines, first + 1);
    for (; this.blankLines > 0; this.blankLines--) {
      this.note(this.rows, 0, 0, 0);
      this.lines[this.rows++] = this.line - this.blankLines;
    }
    this.lines[this.rows++] = this.line;
  }

  private acceptHeader(): void {
    this.names = Array.from({ length: this.cellCount }, (_, cell) => {
      const name = decodeText(this.bytes, this.starts[cell], this.ends[cell]);
      if (name === undefined) throw this.errorAt(this.line, cell, NOT_UTF8);
      return unguarded(this.quoted[cell] ? name : name.trim());
    });
    this.sink.header(this.names, this.line, ',');
  }

  private undoubleQuotes(cell: number): void {
    if (this.quoted[cell] === 0) return;
    const { bytes } = this;
    let to = this.starts[cell];
    for (let from = to; from < this.ends[cell]; from += bytes[to++] === Byte.quote ? 2 : 1) bytes[to] = bytes[from];
    this.ends[cell] = to;
  }

  private makeRoom(cells: number): void {
    this.starts = grown(this.starts, cells);
    this.ends = grown(this.ends, cells);
    this.quoted = grown(this.quoted, cells);
  }

  private errorAt(line: number, column: number, problem: string): InputError {
    return cellError(this.file, line, this.names[column] || column + 1, problem);
  }

  private raggedError(): InputError {
    const width = this.names.length;
    let remedy = 'add the absent cells, empty for a gap, or delete the line';
    if (this.cellCount > width) remedy = 'put quotes round text that holds a comma, and write decimals with a point';
    if (width === 1) remedy = `delete any title above the header, ${remedy}`;
    const problem = `the row has ${counted(this.cellCount, 'cell')}, but the header has ${width}; ${remedy}`;
    return this.errorAt(this.line, Math.min(this.cellCount, width), problem);
  }
}

/**
 * Cuts the bytes of a CSV file into cells, without making strings of them. It knows RFC 4180 quoting, every kind of
 * line end and spaces round cells, and nothing of types. A row that a chunk cuts short is scanned again with the next.
 */

import { InputError } from '../../errors.js';
import { counted } from '../../wording.js';
import { type BatchSink, cellError, decodeText, grown, NOT_UTF8 } from './batch.js';
import { Byte } from './byte.js';

/** Small enough that a batch stays in the processor's cache while each column walks it. */
const BATCH_BYTES = 1 << 17;
const LONGEST_ROW_MEGABYTES = 64;
const CUT_SHORT = -1;

export class Tokeniser {
  private bytes = new Uint8Array(2 * BATCH_BYTES);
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
      this.bytes = grown(this.bytes, this.length + piece.length + 2);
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
    const { bytes } = this;
    let position = from;
    let cell = first;
    let byte: number;
    this.innerLines = 0;
    this.escaped = false;
    do {
      if (cell >= this.starts.length) this.makeRoom(cell + 1);
      byte = bytes[position];
      while (byte === Byte.space || byte === Byte.tab) byte = bytes[++position];
      if (byte === Byte.quote) {
        position = this.scanQuoted(position + 1, cell, cell - first);
        if (position === CUT_SHORT) return CUT_SHORT;
        byte = bytes[position];
      } else {
        const start = position;
        while (byte > Byte.comma || (byte !== Byte.comma && byte !== Byte.lineFeed && byte !== Byte.carriageReturn))
          byte = bytes[++position];
        let end = position;
        while (end > start && (bytes[end - 1] === Byte.space || bytes[end - 1] === Byte.tab)) end--;
        this.starts[cell] = start;
        this.ends[cell] = end;
        this.quoted[cell] = 0;
      }
      cell++;
      position++;
    } while (byte === Byte.comma);
    if (byte === Byte.carriageReturn && bytes[position] === Byte.lineFeed) position++;
    this.cellCount = cell - first;
    return position > this.length ? CUT_SHORT : position;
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
    this.starts[cell] = start;
    this.ends[cell] = position;
    this.quoted[cell] = 1;
    let after = bytes[++position];
    while (after === Byte.space || after === Byte.tab) after = bytes[++position];
    if (after === Byte.comma || after === Byte.lineFeed || after === Byte.carriageReturn) return position;
    throw this.errorAt(
      line,
      column,
      'the quote that opens here is not closed at the end of the cell; close it, and write a quote inside it as ""',
    );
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
      this.starts[this.rows] = this.ends[this.rows] = this.quoted[this.rows] = 0;
      this.lines[this.rows++] = this.line - this.blankLines;
    }
    this.lines[this.rows++] = this.line;
  }

  private acceptHeader(): void {
    this.names = Array.from({ length: this.cellCount }, (_, cell) => {
      const name = decodeText(this.bytes, this.starts[cell], this.ends[cell]);
      if (name === undefined) throw this.errorAt(this.line, cell, NOT_UTF8);
      return this.quoted[cell] ? name : name.trim();
    });
    this.sink.header(this.names, this.line);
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

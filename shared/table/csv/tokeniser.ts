/**
 * Cuts the bytes of a CSV file into cells, without making strings of them. It knows RFC 4180 quoting, every kind of
 * line end and spaces round cells, and nothing of types. A row that a chunk cuts short is scanned again with the next.
 */

import { InputError } from '../../errors.js';
import { counted, quote } from '../../wording.js';
import { type BatchSink, cellError, decodeText, grown, NOT_UTF8 } from './batch.js';
import { Byte } from './byte.js';
import { unguarded } from './guard.js';
import type { Layout } from './layout.js';
import { Marks } from './marks.js';
import { checkColumns } from './size-limits.js';

/** Small enough that a batch stays in the processor's cache while each column walks it. */
const BATCH_BYTES = 1 << 17;
/** Each column pays a fixed cost for each batch, so a wide table's batches must still hold some dozens of rows. */
const BATCH_BYTES_PER_COLUMN = 256;
const LARGEST_BATCH_BYTES = 1 << 24;
const LONGEST_ROW_MEGABYTES = 64;
const CUT_SHORT = -1;
/** Room after the data for two line feeds. */
const SLACK = 2;

export class Tokeniser {
  cellsRead = 0;
  private bytes = new Uint8Array(2 * BATCH_BYTES);
  private readonly marks: Marks;
  private length = 0;
  private scanAtLength = BATCH_BYTES;
  private starts = new Int32Array(1024);
  private ends = new Int32Array(1024);
  private quoted = new Uint8Array(1024);
  private lines = new Float64Array(256);
  private names: readonly string[] = [];
  private rows = 0;
  private line: number;
  private readonly delimiter: number;
  /** The cells up to the last that has a name. A row may lack the others. */
  private namedWidth = 0;
  private ended = false;
  /** Of the row last scanned: its cells, the line ends inside its quotes, and whether it has a doubled quote. */
  private cellCount = 0;
  private innerLines = 0;
  private escaped = false;
  /** Rows of empty cells, or blank lines in a table of one column, which are gaps if a row follows them. */
  private emptyRows = 0;

  constructor(
    private readonly file: string,
    private readonly sink: BatchSink,
    private readonly layout: Layout,
  ) {
    this.line = layout.line;
    this.delimiter = layout.delimiter.charCodeAt(0);
    this.marks = new Marks(this.delimiter);
  }

  push(chunk: Uint8Array): void {
    for (let from = 0; from < chunk.length; ) {
      const piece = chunk.subarray(from, from + this.scanAtLength - this.length);
      this.bytes = grown(this.bytes, this.length + piece.length + SLACK);
      this.bytes.set(piece, this.length);
      this.length += piece.length;
      from += piece.length;
      if (this.length >= this.scanAtLength) this.scan();
    }
  }

  /** Returns how many rows of empty cells were left out under the table. */
  end(): number {
    this.ended = true;
    if (this.bytes[this.length - 1] === Byte.endOfFile) this.length--;
    this.bytes[this.length++] = Byte.lineFeed;
    this.scan();
    return this.names.length > 1 ? this.emptyRows : 0;
  }

  private endsCell(byte: number): boolean {
    return byte === this.delimiter || byte === Byte.lineFeed || byte === Byte.carriageReturn;
  }

  private isBlank(byte: number): boolean {
    return byte === Byte.space || (byte === Byte.tab && byte !== this.delimiter);
  }

  /** Hands on every whole row in the buffer, and keeps the rest. */
  private scan(): void {
    // A line feed after the data stops every inner loop, which so needs no test of the length.
    this.bytes[this.length] = Byte.lineFeed;
    this.marks.begin(this.bytes);
    let position = 0;
    while (position < this.length) {
      const first = (this.rows + this.emptyRows) * this.names.length;
      const next = this.scanRow(position, first);
      if (next === CUT_SHORT) break;
      this.acceptRow(first);
      this.line += 1 + this.innerLines;
      position = next;
    }
    const { rows, bytes, starts, ends, quoted, lines } = this;
    if (rows > 0) this.sink.add({ rows, width: this.names.length, bytes, starts, ends, quoted, lines });
    this.cellsRead += rows * this.names.length;
    this.rows = 0;
    bytes.copyWithin(0, position, this.length);
    this.length -= position;
    const forWidth = Math.min(LARGEST_BATCH_BYTES, BATCH_BYTES_PER_COLUMN * this.namedWidth);
    this.scanAtLength = Math.max(BATCH_BYTES, forWidth, 2 * this.length);
    if (this.length >= LONGEST_ROW_MEGABYTES << 20) {
      throw new InputError(
        `${this.file}, line ${this.line}: the row is longer than ${LONGEST_ROW_MEGABYTES} MB; look for an unclosed quote`,
      );
    }
  }

  /** Notes the row's cells from index `first` on, and returns where the next row begins. */
  private scanRow(from: number, first: number): number {
    const { bytes, marks, delimiter } = this;
    let position = from;
    let cell = first;
    let byte: number;
    this.innerLines = 0;
    this.escaped = false;
    do {
      if (cell >= this.starts.length) this.makeRoom(cell + 1);
      const start = position;
      position = marks.next(start);
      byte = bytes[position];
      if (this.endsCell(byte)) this.note(cell, start, position, 0);
      else {
        position = this.scanPadded(start, cell, cell - first);
        if (position === CUT_SHORT) return CUT_SHORT;
        byte = bytes[position];
      }
      cell++;
      position++;
    } while (byte === delimiter);
    if (byte === Byte.carriageReturn && bytes[position] === Byte.lineFeed) position++;
    this.cellCount = cell - first;
    checkColumns(this.cellCount, this.file);
    return position > this.length ? CUT_SHORT : position;
  }

  /** Notes a cell that may have quotes or spaces, and returns the position of the delimiter or line end after it. */
  private scanPadded(from: number, cell: number, column: number): number {
    const { bytes } = this;
    let start = from;
    while (this.isBlank(bytes[start])) start++;
    if (bytes[start] === Byte.quote) return this.scanQuoted(start + 1, cell, column);
    let position = start;
    while (!this.endsCell(bytes[position])) position++;
    let end = position;
    while (end > start && this.isBlank(bytes[end - 1])) end--;
    this.note(cell, start, end, 0);
    return position;
  }

  /** Notes a cell whose text begins at `start`, and returns the position of the delimiter or line end after it. */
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
    while (this.isBlank(bytes[position])) position++;
    if (this.endsCell(bytes[position])) return position;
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
    if (this.isEmpty(first)) {
      if (this.cellCount === width) this.emptyRows++;
      return;
    }
    if (this.escaped) for (let cell = first; cell < first + this.cellCount; cell++) this.undoubleQuotes(cell);
    if (width === 0) {
      this.acceptHeader();
      return;
    }
    if (this.cellCount !== width) this.padRow(first);
    if (this.rows + this.emptyRows >= this.lines.length) this.lines = grown(this.lines, this.rows + this.emptyRows + 1);
    for (; this.emptyRows > 0; this.emptyRows--) {
      for (let column = 0; column < width; column++) this.note(this.rows * width + column, 0, 0, 0);
      this.lines[this.rows++] = this.line - this.emptyRows;
    }
    this.lines[this.rows++] = this.line;
  }

  private isEmpty(first: number): boolean {
    for (let cell = first; cell < first + this.cellCount; cell++) {
      if (this.starts[cell] !== this.ends[cell] || this.quoted[cell] === 1) return false;
    }
    return true;
  }

  private padRow(first: number): void {
    const width = this.names.length;
    if (this.cellCount > width || this.cellCount < this.namedWidth) throw this.raggedError();
    this.makeRoom(first + width);
    // An empty cell stands where the last one ended, since a batch's last cell marks the end of its bytes.
    const end = this.ends[first + this.cellCount - 1];
    for (let column = this.cellCount; column < width; column++) this.note(first + column, end, end, 0);
  }

  private acceptHeader(): void {
    const names = Array.from({ length: this.cellCount }, (_, cell) => {
      const name = decodeText(this.bytes, this.starts[cell], this.ends[cell]);
      if (name === undefined) throw this.errorAt(this.line, cell, NOT_UTF8);
      return unguarded(this.quoted[cell] ? name : name.trim());
    });
    if (this.layout.extraCell === 'first') names.unshift('');
    if (this.layout.extraCell === 'last') names.push('');
    this.names = names;
    this.namedWidth = names.map(Boolean).lastIndexOf(true) + 1;
    this.sink.header(names, this.line, this.layout.delimiter);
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
    if (this.cellCount > width) remedy = `put quotes round text that holds ${quote(this.layout.delimiter)}`;
    if (this.cellsRead + this.rows === 0) {
      remedy += '; pass --header-row if the names are on another line, or --delimiter if the cells are cut wrongly';
      if (this.cellCount === width + 1) remedy += ', or --row-names if each row starts with its name';
    }
    const problem = `the row has ${counted(this.cellCount, 'cell')}, but the header has ${width}; ${remedy}`;
    return this.errorAt(this.line, Math.min(this.cellCount, width), problem);
  }
}

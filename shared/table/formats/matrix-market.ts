/** Reads a Matrix Market file as it arrives: a banner, comments, a line of sizes, and then one entry on each line. */
import { InputError } from '../../errors.js';
import { counted, displayText, quote } from '../../wording.js';
import type { Chunks } from '../csv/chunks.js';
import { utf8Chunks } from '../csv/decode.js';
import { checkBytes, checkCells, checkColumns } from '../csv/size-limits.js';
import { makeTable, numberColumn, type Table } from '../table.js';
import { checkUnpacked } from './bytes.js';
import type { Reading } from './read-format.js';

const LONGEST_LINE = 1 << 16;
const BANNER =
  /^%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(integer|real|double|pattern)\s+(general|symmetric|skew-symmetric)$/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GAP = /^[+-]?(nan|na)$/i;
const WHOLE = /^\d+$/;

class MatrixReader {
  private line = 0;
  private isArray = false;
  private field = '';
  /** What an entry is multiplied by across the diagonal, or 0 in a general matrix. */
  private mirror = 0;
  private rows = 0;
  private columns = 0;
  private declared = 0;
  private count = 0;
  private sizeLine = 0;
  private values = new Float64Array();
  /** One bit for each cell. */
  private seen = new Uint8Array();
  /** Where an array's next value goes. */
  private next = { row: 0, column: 0 };
  private readonly digits = new Float64Array(3);

  constructor(
    private readonly reading: Reading,
    private readonly transpose: boolean,
  ) {}

  refuse(problem: string, line = this.line): InputError {
    return new InputError(`${this.reading.name}, line ${line}: ${problem}`);
  }

  /** Takes the whole lines, and returns the rest. */
  push(bytes: Buffer): Buffer {
    let start = 0;
    for (let end = 0; end < bytes.length; end++) {
      const byte = bytes[end];
      if (byte !== 10 && !(byte === 13 && end + 1 < bytes.length && bytes[end + 1] !== 10)) continue;
      this.line++;
      if (!this.tookDigits(bytes, start, end)) this.take(bytes.toString('utf8', start, end).trim());
      start = end + 1;
    }
    if (bytes.length - start > LONGEST_LINE)
      throw this.refuse('it is too long; put one entry on a line', this.line + 1);
    return bytes.subarray(start);
  }

  finish(): Table {
    if (this.sizeLine === 0) throw this.refuse('the file ends before its line of sizes; copy or save it again');
    if (this.count < this.declared) {
      const problem = `it declares ${counted(this.declared, 'entry', 'entries')}, but the file holds ${this.count}`;
      throw this.refuse(`${problem}; copy or save it again`, this.sizeLine);
    }
    const [height, width] = this.transpose ? [this.columns, this.rows] : [this.rows, this.columns];
    const valuesOf = (j: number): Float64Array => this.values.subarray(j * height, (j + 1) * height);
    return makeTable(Array.from({ length: width }, (_, j) => numberColumn(`V${j + 1}`, valuesOf(j))));
  }

  /** The quick way for a line of three short whole numbers, as all of a count matrix's are. */
  private tookDigits(bytes: Buffer, start: number, end: number): boolean {
    if (this.sizeLine === 0 || this.isArray || this.field === 'pattern') return false;
    let at = start;
    for (let field = 0; field < 3; field++) {
      const first = at;
      let value = 0;
      for (; bytes[at] >= 48 && bytes[at] <= 57; at++) value = 10 * value + bytes[at] - 48;
      if (at === first || at - first > 15) return false;
      this.digits[field] = value;
      while (at < end && (bytes[at] === 32 || bytes[at] === 9 || bytes[at] === 13)) at++;
    }
    if (at < end) return false;
    this.store(this.digits[0] - 1, this.digits[1] - 1, this.digits[2]);
    return true;
  }

  private take(text: string): void {
    if (text === '') return;
    if (this.field === '') this.takeBanner(text);
    else if (text.startsWith('%')) return;
    else if (this.sizeLine === 0) this.takeSizes(text.split(/\s+/));
    else this.takeEntry(text.split(/\s+/));
  }

  private takeBanner(text: string): void {
    const [, layout, field, symmetry] = BANNER.exec(text.toLowerCase()) ?? [];
    if (!layout || (layout === 'array' && field === 'pattern')) {
      throw this.refuse(
        `${quote(displayText(text))} is not read; save a matrix of integer or real values, as in "%%MatrixMarket matrix coordinate real general"`,
      );
    }
    this.isArray = layout === 'array';
    this.field = field;
    if (symmetry !== 'general') this.mirror = symmetry === 'symmetric' ? 1 : -1;
  }

  private takeSizes(fields: readonly string[]): void {
    if (fields.length !== (this.isArray ? 2 : 3) || !fields.every((field) => WHOLE.test(field))) {
      throw this.refuse(
        `it must give the numbers of ${this.isArray ? 'rows and columns' : 'rows, columns and entries'}`,
      );
    }
    const [rows, columns, entries] = fields.map(Number);
    if (rows === 0 || columns === 0) throw this.refuse('the matrix is empty; it needs a row and a column');
    if (this.mirror !== 0 && rows !== columns) throw this.refuse('a symmetric matrix must be square; call it general');
    const [place, cells] = [`${this.reading.name}, line ${this.line}`, rows * columns];
    checkColumns(this.transpose ? rows : columns, place);
    checkCells(cells, place);
    checkUnpacked(8 * cells, place, this.reading.unpackedMb ?? Number.POSITIVE_INFINITY);
    const room = this.mirror === 0 ? cells : (rows * (rows + this.mirror)) / 2;
    if (entries > room) throw this.refuse(`${entries} entries do not fit ${rows} × ${columns}; correct the sizes`);
    [this.rows, this.columns, this.declared, this.sizeLine] = [rows, columns, entries ?? room, this.line];
    this.values = new Float64Array(cells);
    this.seen = new Uint8Array(Math.ceil(cells / 8));
    this.next.row = this.firstRow(0);
  }

  /** An array lists only the lower triangle of a symmetric matrix, and no diagonal if it is skew. */
  private firstRow(column: number): number {
    return this.mirror === 0 ? 0 : column + (1 - this.mirror) / 2;
  }

  private takeEntry(fields: readonly string[]): void {
    const places = fields.slice(0, this.isArray ? 0 : 2);
    const hasValue = this.field !== 'pattern';
    if (fields.length !== (this.isArray ? 0 : 2) + Number(hasValue) || !places.every((field) => WHOLE.test(field))) {
      const indexed = hasValue ? 'a row, a column and a value' : 'a row and a column';
      throw this.refuse(`${quote(displayText(fields.join(' ')))} must be ${this.isArray ? 'one value' : indexed}`);
    }
    const value = hasValue ? this.valueOf(fields[places.length]) : 1;
    const { row, column } = this.isArray ? this.next : { row: Number(places[0]) - 1, column: Number(places[1]) - 1 };
    this.store(row, column, value);
    this.next = row + 1 < this.rows ? { row: row + 1, column } : { row: this.firstRow(column + 1), column: column + 1 };
  }

  private valueOf(text: string): number {
    if (GAP.test(text)) return Number.NaN;
    if (NUMBER.test(text) && Number.isFinite(Number(text))) return Number(text);
    throw this.refuse(`${quote(displayText(text))} is not a finite number; write it as 1234.5, or NaN for a gap`);
  }

  private store(row: number, column: number, value: number): void {
    const { rows, columns } = this;
    if (++this.count > this.declared) {
      throw this.refuse(
        `there are more entries than the ${this.declared} that line ${this.sizeLine} declares; correct it`,
      );
    }
    if (row < 0 || row >= rows || column < 0 || column >= columns) {
      throw this.refuse(`row ${row + 1}, column ${column + 1} is outside ${rows} × ${columns}; both count from 1`);
    }
    if (this.mirror < 0 && row === column)
      throw this.refuse('a skew-symmetric matrix has no diagonal; call it general');
    const cell = this.transpose ? column + row * columns : row + column * rows;
    const across = this.transpose ? row + column * rows : column + row * columns;
    const mark = this.mirror === 0 ? cell : Math.min(cell, across);
    if (this.seen[mark >> 3] & (1 << (mark & 7))) {
      throw this.refuse(`row ${row + 1}, column ${column + 1} has a value already; sum the two, or delete one`);
    }
    this.seen[mark >> 3] |= 1 << (mark & 7);
    if (this.mirror !== 0) this.values[across] = this.mirror * value + 0;
    this.values[cell] = value;
  }
}

/** The columns are named V1, V2, … A cell that a coordinate file does not list is zero. */
export async function readMatrixMarket(source: Chunks, reading: Reading): Promise<Table> {
  const { name, options } = reading;
  const reader = new MatrixReader(reading, options.transpose === true);
  let rest: Buffer = Buffer.alloc(0);
  let size = 0;
  for await (const chunk of utf8Chunks(source, name, options)) {
    size += chunk.length;
    checkBytes(size, name);
    rest = reader.push(Buffer.concat([rest, chunk]));
  }
  reader.push(Buffer.concat([rest, Buffer.from('\n')]));
  return reader.finish();
}

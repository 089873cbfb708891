/** Makes a typed table from a header and batches of untyped cells. It knows nothing of how the file was laid out. */
import { InputError } from '../../errors.js';
import { quote, suggest } from '../../wording.js';
import type { ParseOptions } from '../read-options.js';
import { type Column, gapCount, lengthOf, makeTable, type Table } from '../table.js';
import { type Batch, type BatchSink, cellError, copyBatch } from './batch.js';
import { ColumnBuilder } from './column-builder.js';
import { declaredTypes, fileSpec } from './column-spec.js';
import { columnNames, ROW_NAMES } from './names.js';
import { withPlainNumbers } from './plain-numbers.js';
import { checkCells } from './size-limits.js';
import { totalsLabel } from './totals.js';

/** How much of the file's start is kept, so that a column which turns out to be text can be read again as typed. */
const KEPT_BYTES = 4 << 20;
/** With this many columns, growing each of them step by step takes longer than reading the cells. */
const WIDE = 1000;
/** The number of rows is estimated from at least this many, with a margin, and to at most this many cells. */
const [FEWEST_ROWS, MARGIN, MOST_EXPECTED_CELLS] = [8, 1.15, 1 << 27];

function isRowNumbers(column: Column): boolean {
  return (
    column.type === 'number' && !column.format && column.values.every((value) => Number.isInteger(value) && value >= 0)
  );
}

export class TableBuilder implements BatchSink {
  private columns: ColumnBuilder[] = [];
  private headerLine = 0;
  private lastLine = 0;
  private cells = 0;
  private bytes = 0;
  private expectedRows = 0;
  private kept: Batch[] | undefined = [];
  private keptBytes = 0;

  constructor(
    private readonly file: string,
    private readonly options: ParseOptions,
    /** The job's main table, if this is a further one: its factors are factors here too, and it alone needs every typed column. */
    private readonly like?: Table,
    /** The bytes of text to come, if that is known. */
    private readonly size = 0,
  ) {}

  header(header: readonly string[], line: number, delimiter?: string): void {
    const names = columnNames(header, this.file, line, this.options);
    const shared = fileSpec(this.options, delimiter);
    const types = declaredTypes(this.options, this.like);
    this.headerLine = line;
    for (const name of types.keys()) {
      if (this.like || names.includes(name)) continue;
      throw new InputError(`types: ${this.file} has no column ${quote(name)}; ${suggest(name, names)}`);
    }
    this.columns = names.map((name, position) => {
      const refuse = (at: number, problem: string): Error => cellError(this.file, at, name || position + 1, problem);
      return new ColumnBuilder({ ...shared, name, declared: types.get(name), refuse }, position);
    });
  }

  add(batch: Batch): void {
    this.cells += batch.rows * batch.width;
    checkCells(this.cells, this.file);
    if (batch.width >= WIDE) this.makeRoom(batch);
    withPlainNumbers(batch, (numbersOf) => {
      this.columns.forEach((column, position) => {
        if (!column.take(numbersOf(position))) column.add(batch, this.kept);
      });
    });
    this.lastLine = batch.lines[batch.rows - 1];
    if (!this.kept) return;
    this.kept.push(copyBatch(batch));
    this.keptBytes += batch.ends[batch.rows * batch.width - 1] + batch.rows;
    if (this.keptBytes > KEPT_BYTES) this.kept = undefined;
  }

  finish(): Table {
    if (this.columns.length === 0) {
      throw new InputError(`${this.file}: the file is empty; it needs a line of column names and rows of data`);
    }
    if (this.lastLine === 0 && !this.options.asWritten)
      throw new InputError(`${this.file}: there is a header but no data; add rows under it`);
    for (const column of this.columns) column.survey();
    const columns = this.columns.flatMap((builder, position) => {
      const column = builder.finish();
      return column.name === '' ? this.unnamed(column, position) : [column];
    });
    if (columns.length === 0) throw this.namelessError(0);
    const table = makeTable(columns);
    const label = totalsLabel(table);
    if (label && !this.options.asWritten)
      throw cellError(this.file, this.lastLine, label.name, 'the row holds totals, not data; delete it');
    return table;
  }

  /** Sizes the columns for the whole file, from the length of its rows so far. */
  private makeRoom({ rows, width, ends }: Batch): void {
    this.bytes += ends[rows * width - 1];
    const seen = this.cells / width;
    if (seen <= this.expectedRows) return;
    const estimate = seen < FEWEST_ROWS ? 0 : (MARGIN * seen * this.size) / Math.max(this.bytes, this.cells);
    const capped = Math.ceil(Math.min(estimate, MOST_EXPECTED_CELLS / width));
    this.expectedRows = Math.max(capped, seen, Math.ceil(1.5 * this.expectedRows));
    for (const column of this.columns) column.expect(this.expectedRows);
  }

  /** Spreadsheets leave empty columns, and R and pandas write row numbers or row names first, all without a name. */
  private unnamed(column: Column, position: number): Column[] {
    if (gapCount(column) === lengthOf(column) || (position === 0 && isRowNumbers(column))) return [];
    if (position === 0 && (column.type === 'factor' || column.format)) return [{ ...column, name: ROW_NAMES }];
    throw this.namelessError(position);
  }

  private namelessError(position: number): InputError {
    const problem = 'the column has no name; give it one, or pass --header-row if the names are on another line';
    return cellError(this.file, this.headerLine, position + 1, problem);
  }
}

/**
 * Types one column in a single pass. It is read as plain numbers until a cell says otherwise, and from then on as text.
 * The text of the earlier cells comes from the file's first rows, which are kept for that, or from their values if
 * all are whole numbers. Text that proves to be very many numbers or dates is converted as it comes, to save memory.
 */
import { dateColumn } from '../dates.js';
import { type Column, numberColumn } from '../table.js';
import { type Batch, decodeText, NOT_UTF8 } from './batch.js';
import { Blocks } from './blocks.js';
import type { ColumnSpec } from './column-spec.js';
import { Converter, doubtProblem } from './converter.js';
import { asFactor } from './levels.js';
import { Spelling, scanNumber } from './number.js';
import { COMMA, NUMBERS, pointIn, scanCommaNumber } from './number-notation.js';
import type { PlainNumbers } from './plain-numbers.js';
import { convertCells, type Survey, survey } from './settle.js';
import { TextCells } from './text-cells.js';

/** With this many distinct numbers or dates, a column is no factor. */
const MANY_SPELLINGS = 1 << 13;

export class ColumnBuilder {
  private cells: Blocks<Float64Array> | TextCells;
  private converter: Converter;
  private onlyPlain = true;
  private onlyIntegers = true;
  /** The first cell such as 1.234, while no other shows that the point is a decimal one. */
  private unproved: { text: string; line: number } | undefined;
  private triedConverting = false;
  private surveyed: Survey | undefined;

  constructor(
    private readonly spec: ColumnSpec,
    private readonly position: number,
  ) {
    const mayBePlain = (spec.declared ?? 'number') === 'number' && spec.numbers.chosen !== COMMA;
    this.cells = mayBePlain ? new Blocks(Float64Array) : new TextCells(spec.refuse);
    this.converter = new Converter(spec, spec.numbers);
  }

  /** Makes room for about as many rows as the file will have. */
  expect(rows: number): void {
    if (this.cells instanceof Blocks) this.cells.expect(rows);
  }

  /** Adds a batch's cells from their values, unless their text has something to tell. It says whether it did. */
  take(numbers: PlainNumbers | undefined): boolean {
    const { cells } = this;
    if (!(numbers && cells instanceof Blocks && this.onlyPlain) || this.spec.gaps.numbers.length > 0) return false;
    if (!numbers.onlyIntegers && this.converter.side === undefined) return false;
    cells.reserve(numbers.values.length).set(numbers.values);
    cells.commit(numbers.values.length);
    this.onlyIntegers &&= numbers.onlyIntegers;
    return true;
  }

  /** `earlier` holds every batch before this one, while there are few. */
  add(batch: Batch, earlier: readonly Batch[] | undefined): void {
    if (this.cells instanceof Blocks) {
      if (this.onlyPlain && this.addPlain(this.cells, batch)) return;
      if (!this.onlyPlain || !(earlier || this.onlyIntegers)) {
        this.addConverted(this.cells, batch);
        return;
      }
      const text = new TextCells(this.spec.refuse);
      if (earlier) for (const kept of earlier) text.add(kept, this.position);
      else text.addIntegers(this.cells.join());
      this.cells = text;
      this.unproved = undefined;
    }
    this.cells.add(batch, this.position);
    if (!this.triedConverting && this.cells.entries.length > MANY_SPELLINGS) this.tryConverting(this.cells);
  }

  /** Gives the file this column's evidence on decimal marks and the order of dates. Call it on all before `finish`. */
  survey(): void {
    if (this.cells instanceof TextCells) this.surveyed = survey(this.spec, this.cells);
  }

  finish(): Column {
    const { spec, cells, surveyed } = this;
    if (cells instanceof Blocks) {
      this.checkPoint();
      return this.columnOf(cells.join(), this.converter);
    }
    return surveyed ? this.columnOf(convertCells(spec, cells, surveyed), surveyed.converter) : asFactor(spec, cells);
  }

  private columnOf(values: Float64Array, { convention }: Converter): Column {
    const { name, declared, numbers } = this.spec;
    if (convention === numbers) return numberColumn(name, values);
    return dateColumn(name, values, declared === 'datetime' ? declared : undefined);
  }

  /** 1.234 was read as a decimal, which is in doubt if the rest of the file has decimal commas. */
  private checkPoint(): void {
    const { spec, unproved } = this;
    const reading = unproved && NUMBERS.read(unproved.text);
    if (reading && (this.converter.side ?? spec.numbers.side) === COMMA) {
      throw spec.refuse(unproved.line, doubtProblem(spec, NUMBERS, unproved.text, reading));
    }
  }

  /** Adds the batch's cells, or none of them and returns false if one is more than a plain number or a gap. */
  private addPlain(blocks: Blocks<Float64Array>, batch: Batch): boolean {
    const { rows, width, bytes, starts, ends } = batch;
    const { gaps, declared } = this.spec;
    const values = blocks.reserve(rows);
    let { onlyIntegers } = this;
    let seeksProof = this.converter.side === undefined;
    for (let row = 0, cell = this.position; row < rows; row++, cell += width) {
      const spelling = scanNumber(bytes, starts[cell], ends[cell], values, row);
      if (spelling === Spelling.word) {
        values[row] = Number.NaN;
        if (!gaps.hasBytes(bytes, starts[cell], ends[cell])) return false;
      } else if (gaps.numbers.length > 0 && gaps.numbers.includes(values[row])) values[row] = Number.NaN;
      else if (spelling !== Spelling.integer) {
        if (spelling === Spelling.identifier && !declared && onlyIntegers) return false;
        onlyIntegers = false;
        if (!seeksProof) continue;
        if (!this.weighPoint(batch, row)) return false;
        seeksProof = this.converter.side === undefined;
      }
    }
    this.onlyIntegers = onlyIntegers;
    blocks.commit(rows);
    return true;
  }

  /** Notes what a plain decimal says of the point, and returns whether it can be taken at face value for now. */
  private weighPoint(batch: Batch, row: number): boolean {
    const cell = row * batch.width + this.position;
    const point = pointIn(batch.bytes, batch.starts[cell], batch.ends[cell]);
    if (point === 'none') return true;
    if (point === 'either') {
      this.unproved ??= { text: this.textAt(batch, row), line: batch.lines[row] };
      return !this.spec.doubtsPoint;
    }
    const text = this.textAt(batch, row);
    const reading = NUMBERS.read(text);
    if (reading) this.converter.witness(text, batch.lines[row], reading);
    return true;
  }

  private tryConverting(cells: TextCells): void {
    this.triedConverting = true;
    const found = survey(this.spec, cells);
    const hasNoDoubt = found?.readings.every((reading) => !reading || reading.values[0] === reading.values[1]);
    if (!found || (found.converter.side === undefined && !hasNoDoubt)) return;
    const values = convertCells(this.spec, cells, found);
    this.cells = new Blocks(Float64Array);
    this.cells.reserve(values.length).set(values);
    this.cells.commit(values.length);
    this.converter = found.converter;
    this.onlyPlain = false;
  }

  private addConverted(blocks: Blocks<Float64Array>, batch: Batch): void {
    const { rows, width, bytes, starts, ends, lines } = batch;
    const { converter } = this;
    const { gaps, numbers } = this.spec;
    const canScan = converter.convention === numbers && converter.side !== undefined && gaps.numbers.length === 0;
    const scan = converter.side === COMMA ? scanCommaNumber : scanNumber;
    const values = blocks.reserve(rows);
    for (let row = 0, cell = this.position; row < rows; row++, cell += width) {
      if (canScan && scan(bytes, starts[cell], ends[cell], values, row) !== Spelling.word) continue;
      values[row] = Number.NaN;
      if (gaps.hasBytes(bytes, starts[cell], ends[cell])) continue;
      const text = this.textAt(batch, row);
      if (!gaps.hasText(text)) values[row] = converter.convert(text, lines[row]);
    }
    blocks.commit(rows);
  }

  private textAt({ width, bytes, starts, ends, lines }: Batch, row: number): string {
    const cell = row * width + this.position;
    const text = decodeText(bytes, starts[cell], ends[cell]);
    if (text === undefined) throw this.spec.refuse(lines[row], NOT_UTF8);
    return text;
  }
}

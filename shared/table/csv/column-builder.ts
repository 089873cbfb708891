/**
 * Types one column in a single pass. It is read as numbers until a cell says otherwise, and from then on as text.
 * The text of the earlier cells comes from the file's first rows, which are kept for that, or from their values if
 * all are whole numbers. A word that comes after neither is a stray among very many numbers, and is refused.
 */
import { type Column, numberColumn } from '../table.js';
import { type Batch, decodeText, NOT_UTF8 } from './batch.js';
import { Blocks } from './blocks.js';
import { readNumber, Spelling, scanNumber } from './number.js';
import { type ColumnSpec, settle, wordProblem } from './settle.js';
import { TextCells } from './text-cells.js';

export class ColumnBuilder {
  private cells: Blocks<Float64Array> | TextCells;
  private onlyIntegers = true;

  constructor(
    private readonly spec: ColumnSpec,
    private readonly position: number,
  ) {
    this.cells = spec.declared === 'factor' ? new TextCells(spec.refuse) : new Blocks(Float64Array);
  }

  /** `earlier` holds every batch before this one, while there are few. */
  add(batch: Batch, earlier: readonly Batch[] | undefined): void {
    if (this.cells instanceof Blocks) {
      if (this.addNumbers(this.cells, batch, earlier !== undefined)) return;
      const text = new TextCells(this.spec.refuse);
      if (earlier) for (const kept of earlier) text.add(kept, this.position);
      else text.addIntegers(this.cells.join());
      this.cells = text;
    }
    this.cells.add(batch, this.position);
  }

  finish(): Column {
    return this.cells instanceof Blocks
      ? numberColumn(this.spec.name, this.cells.join())
      : settle(this.spec, this.cells);
  }

  /** Adds the batch's cells, or none of them and returns false if the column must be read as text. */
  private addNumbers(blocks: Blocks<Float64Array>, batch: Batch, canReread: boolean): boolean {
    const { rows, width, bytes, starts, ends } = batch;
    const { gaps, declared } = this.spec;
    const canTurn = declared === undefined && (canReread || this.onlyIntegers);
    const values = blocks.reserve(rows);
    for (let row = 0, cell = this.position; row < rows; row++, cell += width) {
      let spelling = scanNumber(bytes, starts[cell], ends[cell], values, row);
      if (spelling === Spelling.word) {
        values[row] = Number.NaN;
        if (gaps.hasBytes(bytes, starts[cell], ends[cell])) continue;
        if (canTurn && canReread) return false;
        const text = this.textAt(batch, row);
        if (gaps.hasText(text)) continue;
        ({ spelling, value: values[row] } = readNumber(text));
        if (spelling === Spelling.word) {
          if (canTurn) return false;
          throw this.spec.refuse(batch.lines[row], wordProblem(this.spec, text));
        }
      }
      if (gaps.numbers.length > 0 && gaps.numbers.includes(values[row])) values[row] = Number.NaN;
      else if (spelling === Spelling.identifier && canTurn) return false;
      else if (spelling !== Spelling.integer) this.onlyIntegers = false;
    }
    blocks.commit(rows);
    return true;
  }

  private textAt({ width, bytes, starts, ends, lines }: Batch, row: number): string {
    const cell = row * width + this.position;
    const text = decodeText(bytes, starts[cell], ends[cell]);
    if (text === undefined) throw this.spec.refuse(lines[row], NOT_UTF8);
    return text;
  }
}

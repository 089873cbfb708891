/** Finds the spelling of each cell of one column, remembering those that it has made. */
import type { Column, DateFormat, FactorColumn } from '../table.js';
import type { Spellings } from './spellings.js';

/** No spelling of a value has this offset: the gap's does. */
const UNKNOWN = 0;
const PROBES = 4;

/** Lists the rows that differ, and counts them. Which they are cannot be predicted, so the loop has no branch. */
function listChanges(values: Float64Array, previous: Float64Array, changed: Int32Array): number {
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    changed[count] = row;
    count += +(values[row] !== previous[row]);
  }
  return count;
}

export class Speller {
  /** A hash table of long numbers and their spellings, in which a newcomer may replace an older entry. */
  private readonly keys: Float64Array;
  private readonly offsets: Int32Array;
  private levelOffsets: Int32Array | undefined;
  /** The numbers last spelled, row by row. In a stack of imputations most come again in the same rows. */
  private readonly previous: Float64Array;
  private readonly changed: Int32Array;

  /** `found` receives the offsets of the spellings. The table has 2^`slotBits` slots. */
  constructor(
    private readonly spellings: Spellings,
    private readonly found: Int32Array,
    private readonly slotBits: number,
  ) {
    this.previous = new Float64Array(found.length).fill(Number.NaN);
    this.changed = new Int32Array(found.length);
    this.keys = new Float64Array(2 ** slotBits + PROBES);
    this.offsets = new Int32Array(2 ** slotBits + PROBES);
  }

  spell(column: Column, from: number, to: number): void {
    if (column.type === 'number') this.spellNumbers(column.values.subarray(from, to), column.format);
    else this.spellLevels(column, from, to);
  }

  private spellLevels({ levels, codes }: FactorColumn, from: number, to: number): void {
    const { spellings, found } = this;
    this.levelOffsets ??= new Int32Array(levels.length);
    const known = this.levelOffsets;
    for (let row = from; row < to; row++) {
      const code = codes[row];
      if (code >= 0 && known[code] === UNKNOWN) known[code] = spellings.addText(levels[code]);
      found[row - from] = code < 0 ? spellings.gap : known[code];
    }
  }

  private spellNumbers(values: Float64Array, format?: DateFormat): void {
    const { found, spellings, changed } = this;
    const count = listChanges(values, this.previous, changed);
    const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
    const shift = 32 - this.slotBits;
    for (let i = 0; i < count; i++) {
      const row = changed[i];
      const short = format ? -1 : spellings.addShortNumber(values, row);
      if (short >= 0) found[row] = short;
      else if (Number.isNaN(values[row])) found[row] = spellings.gap;
      else {
        const hash = Math.imul(halves[2 * row] ^ Math.imul(halves[2 * row + 1], 0x85ebca6b), 0x9e3779b1);
        found[row] = this.lookUp(values, row, hash >>> shift, format);
      }
    }
    this.previous.set(values);
  }

  private lookUp(values: Float64Array, row: number, home: number, format?: DateFormat): number {
    const { keys, offsets } = this;
    let slot = home;
    for (; slot < home + PROBES && offsets[slot] !== UNKNOWN; slot++) {
      if (keys[slot] === values[row]) return offsets[slot];
    }
    if (slot === home + PROBES) slot = home;
    keys[slot] = values[row];
    offsets[slot] = format ? this.spellings.addDate(values[row], format) : this.spellings.addNumber(values[row]);
    return offsets[slot];
  }
}

/** The spellings of a gap. Case does not matter, and a number such as -99 matches however it is written. */
import { Byte } from './byte.js';
import { readNumber } from './number.js';

const USUAL_SPELLINGS = ['', 'na', 'n/a', 'nan', 'null', '.', '#n/a', '<na>'];

function lowerCase(byte: number): number {
  return byte >= Byte.upperA && byte <= Byte.upperZ ? byte | Byte.space : byte;
}

export class Gaps {
  /** The numbers that stand for a gap. */
  readonly numbers: readonly number[];
  private readonly added: readonly string[];
  private readonly encoded: readonly Uint8Array[];

  constructor(more: readonly (string | number)[] = []) {
    this.added = more.map((spelling) => String(spelling).trim().toLowerCase());
    this.numbers = this.added.map((spelling) => readNumber(spelling).value).filter((value) => !Number.isNaN(value));
    this.encoded = [...USUAL_SPELLINGS, ...this.added].map((text) => new TextEncoder().encode(text));
  }

  hasText(text: string): boolean {
    return USUAL_SPELLINGS.includes(text.trim().toLowerCase()) || this.wasAdded(text);
  }

  /** Whether the user named this spelling. */
  wasAdded(text: string): boolean {
    if (this.added.length > 0 && this.added.includes(text.trim().toLowerCase())) return true;
    return this.numbers.length > 0 && this.numbers.includes(readNumber(text).value);
  }

  /** A quick test that makes no string. It misses padded cells and capitals beyond ASCII, which `hasText` finds. */
  hasBytes(bytes: Uint8Array, start: number, end: number): boolean {
    // The commonest two cases first, since a fifth of a file's cells may come this way.
    if (end === start || (end - start === 2 && bytes[start] === Byte.upperN && bytes[start + 1] === Byte.upperA))
      return true;
    for (const spelling of this.encoded) {
      if (spelling.length !== end - start) continue;
      let same = 0;
      while (same < spelling.length && spelling[same] === lowerCase(bytes[start + same])) same++;
      if (same === spelling.length) return true;
    }
    return false;
  }
}

/**
 * Parses JSON for tables. JSON.parse would round long identifiers, reorder keys such as "2019", drop a repeated key
 * in silence, name no line, and refuse the NaN and Infinity that Python writes.
 */
import { InputError } from '../../errors.js';
import { quote } from '../../wording.js';
import type { Digits } from './grid.js';

export class JsonObject extends Map<string, Json> {
  line = 0;
}

export type Json = string | number | boolean | null | Digits | Json[] | JsonObject;

const MOST_NESTING = 32;
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/y;
const NUMBER = /-?(?:(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|Infinity)|NaN/y;
const WORD = /true|false|null/y;

export class JsonParser {
  private at = 0;
  private line = 1;

  constructor(
    private readonly text: string,
    private readonly name: string,
  ) {}

  /** Each value at the top level: one for JSON, and one a line for JSON Lines. */
  *values(): Generator<Json> {
    while (this.next() !== undefined) yield this.value(0);
  }

  /** The next character that is not white space. */
  private next(): string | undefined {
    for (; this.at < this.text.length; this.at++) {
      const character = this.text[this.at];
      if (character === '\n') this.line++;
      else if (character !== ' ' && character !== '\r' && character !== '\t') return character;
    }
    return undefined;
  }

  private error(problem: string): InputError {
    return new InputError(`${this.name}, line ${this.line}: ${problem}`);
  }

  private expected(what: string): InputError {
    if (this.next() === undefined) return this.error('the JSON is cut short; copy or save it again');
    const [found] = this.text.slice(this.at, this.at + 20).split(/[\r\n]/);
    return this.error(`JSON needs ${what} at ${quote(found)}; correct it`);
  }

  private take(character: string): boolean {
    if (this.next() !== character) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    const token = this.text.slice(this.at, pattern.lastIndex);
    this.at = pattern.lastIndex;
    return token;
  }

  private value(depth: number): Json {
    if (depth > MOST_NESTING) throw this.error('the JSON nests too deeply for a table; flatten it');
    if (this.take('{')) return this.object(depth);
    if (this.take('[')) {
      const items: Json[] = [];
      this.each(']', () => items.push(this.value(depth + 1)));
      return items;
    }
    if (this.next() === '"') return this.string();
    const digits = this.match(NUMBER);
    if (digits) return /^-?\d{16,}$/.test(digits) ? { digits } : Number(digits);
    const word = this.match(WORD);
    if (!word) throw this.expected('a value');
    return word === 'null' ? null : word === 'true';
  }

  private each(close: string, item: () => void): void {
    if (this.take(close)) return;
    do item();
    while (this.take(','));
    if (!this.take(close)) throw this.expected(`"," or "${close}"`);
  }

  private object(depth: number): JsonObject {
    const object = new JsonObject();
    object.line = this.line;
    this.each('}', () => {
      const key = this.string();
      if (object.has(key)) throw this.error(`the key ${quote(key)} stands twice in one object; rename one`);
      if (!this.take(':')) throw this.expected('":"');
      object.set(key, this.value(depth + 1));
    });
    return object;
  }

  private string(): string {
    this.next();
    const token = this.match(STRING);
    if (!token) throw this.expected('text in double quotes');
    try {
      return token.includes('\\') ? JSON.parse(token) : token.slice(1, -1);
    } catch {
      throw this.error('a backslash in the text starts no JSON escape; double it');
    }
  }
}

/**
 * Turns a text file into UTF-8. A byte-order mark decides, then the user's `encoding`, then the zero bytes of UTF-16.
 * Other files pass untouched while they are ASCII, and the first bytes beyond it choose UTF-8 or Windows-1252.
 * Bytes that fit neither pass too, so that the cell which holds them is refused by line and column.
 */
import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { InputError } from '../../errors.js';
import { quote } from '../../wording.js';
import type { ReadOptions } from '../read-options.js';
import { bytesAsText, type Chunks, withLongStart } from './chunks.js';

const JUDGED_BYTES = 1 << 16;
const UTF8_MARK = '\xef\xbb\xbf';
const WESTERN = 'windows-1252';
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
/** What other code pages look like as Windows-1252: unused codes, long runs of accents, signs or capitals inside words. */
const NOT_WESTERN =
  /[\x80-\x9f]|[À-ÿ]{4}|\p{L}[‚ƒ„†‡ˆ‰‹›˜¡-¦¨¬¯³¶¸¹¼-¿]+\p{L}|[a-z][À-ÖØ-ÞŠŒŽŸ][a-z]|[‚ƒ„][^\0-\x7f]{2}/u;

/** Node's names for code pages are those of the web, which lack a few that R and Python users know. */
function decoderFor(encoding: string): TextDecoder {
  const label = encoding
    .replace(/^(cp|ms)-?932$/i, 'shift_jis')
    .replace(/^latin-/i, 'latin')
    .replace(/^mac-?roman$/i, 'macintosh')
    .replace(/^utf-?8-(sig|bom)$/i, 'utf-8');
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    throw new InputError(
      `encoding: ${quote(encoding)} is not known; use a name such as utf-8, utf-16le, windows-1250, macintosh or shift_jis`,
    );
  }
}

/** The encoding that the first bytes prove, or that the user gave. */
function statedEncoding(start: string, file: string, given: string | undefined): string | undefined {
  if (start.startsWith('\xff\xfe\0\0') || start.startsWith('\0\0\xfe\xff')) {
    throw new InputError(`${file}: the encoding is UTF-32; save the table as CSV in UTF-8`);
  }
  if (start.startsWith(UTF8_MARK)) return 'utf-8';
  if (start.startsWith('\xff\xfe')) return 'utf-16le';
  if (start.startsWith('\xfe\xff')) return 'utf-16be';
  if (given !== undefined) return given;
  const zeros = [0, 0];
  for (const { index } of start.matchAll(/\0/g)) zeros[index % 2]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) <= Math.max(4 * Math.min(even, odd), start.length / 50)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** The first word beyond ASCII, if the bytes are not UTF-8 and make sense as Windows-1252. */
function westernWord(bytes: Uint8Array): string | undefined {
  const raw = bytesAsText(bytes, 2 * JUDGED_BYTES);
  const strays = raw.replace(UTF8_SEQUENCE, '').match(/[\x80-\xff]/g)?.length ?? 0;
  // A file that is partly UTF-8 would have that part garbled.
  if (strays <= 20 * (raw.match(UTF8_SEQUENCE)?.length ?? 0)) return undefined;
  const text = decoderFor(WESTERN).decode(bytes.subarray(0, raw.length), { stream: true });
  return NOT_WESTERN.test(text) ? undefined : /\w{0,20}[^\0-\x7f][\p{L}\d]{0,20}/u.exec(text)?.[0];
}

class Recoder {
  /** Undefined for UTF-8, which needs no work. */
  private decoder: TextDecoder | undefined;
  private decided = false;
  /** The bytes from just before the first that is not ASCII, until there are enough to judge. */
  private readonly held: Uint8Array[] = [];
  private heldBytes = 0;

  constructor(
    private readonly file: string,
    private readonly options: ReadOptions,
  ) {}

  /** Looks at the file's first chunk, and returns it without a UTF-8 mark. */
  begin(chunk: Uint8Array): Uint8Array {
    const start = bytesAsText(chunk, JUDGED_BYTES);
    const encoding = statedEncoding(start, this.file, this.options.encoding);
    if (encoding !== undefined) this.choose(encoding);
    return start.startsWith(UTF8_MARK) ? chunk.subarray(UTF8_MARK.length) : chunk;
  }

  *push(chunk: Uint8Array): Generator<Uint8Array> {
    if (this.decided) yield this.recode(chunk, true);
    else if (this.heldBytes === 0 && isAscii(chunk)) yield chunk;
    else {
      const from = this.heldBytes > 0 ? 0 : Math.max(0, chunk.findIndex((byte) => byte > 0x7f) - 20);
      yield chunk.subarray(0, from);
      this.held.push(new Uint8Array(chunk.subarray(from)));
      this.heldBytes += chunk.length - from;
      if (this.heldBytes >= JUDGED_BYTES) yield this.judge();
    }
  }

  end(): Uint8Array {
    return this.decided ? this.recode(new Uint8Array(), false) : this.judge();
  }

  private choose(encoding: string): void {
    const decoder = decoderFor(encoding);
    this.decoder = decoder.encoding === 'utf-8' ? undefined : decoder;
    this.decided = true;
  }

  private judge(): Uint8Array {
    const bytes = Buffer.concat(this.held.splice(0));
    const word = westernWord(bytes);
    this.choose(word === undefined ? 'utf-8' : WESTERN);
    if (word !== undefined) {
      this.options.onNotice?.(
        `${this.file} is not UTF-8 and was read as Windows-1252, which gives ${quote(word)}; if that is wrong, pass --encoding`,
      );
    }
    return this.recode(bytes, true);
  }

  private recode(bytes: Uint8Array, stream: boolean): Uint8Array {
    if (!this.decoder) return bytes;
    try {
      return Buffer.from(this.decoder.decode(bytes, { stream }));
    } catch {
      throw new InputError(
        `${this.file}: the text is not valid ${this.decoder.encoding}; pass the right --encoding, or save the file as CSV in UTF-8`,
      );
    }
  }
}

/** The source's text as UTF-8 without a byte-order mark. */
export async function* utf8Chunks(source: Chunks, file: string, options: ReadOptions): AsyncGenerator<Uint8Array> {
  const recoder = new Recoder(file, options);
  let begun = false;
  for await (const chunk of withLongStart(source, JUDGED_BYTES)) {
    yield* recoder.push(begun ? chunk : recoder.begin(chunk));
    begun = true;
  }
  yield recoder.end();
}

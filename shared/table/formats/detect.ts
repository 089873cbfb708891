/** Tells a file's format from its first bytes, since names are often wrong and streams have none. */
import { InputError } from '../../errors.js';

export type Format = 'gzip' | 'xlsx' | 'parquet' | 'json' | 'mtx' | 'text';

/** Each pattern is over the hexadecimal digits of the first bytes. */
const REFUSED: readonly (readonly [start: RegExp, problem: string])[] = [
  [/^d0cf11e0/, 'an old .xls workbook, or one with a password; save it as .xlsx without a password, or as CSV'],
  [/^24464c3[23]/, 'an SPSS file; export it as CSV, or read it in R with haven::read_sav and use write.csv'],
  [/^(3c73746174615f6474613e|(6[89e-f]|7[0-3])0[12]0100)/, 'a Stata file; save it as CSV with "export delimited"'],
  [/^(580a0000000[23]|5244[4158]{2}3[23]0a)/, 'an RDS or RData file; in R, save the data frame with write.csv'],
  [/^0{24}c2ea8160/, 'a SAS file; save it as CSV with PROC EXPORT'],
  [/^(4152524f573100|46454131.{0,6}00)/, 'an Arrow or Feather file; save it as Parquet'],
  [/^(425a683.314159|fd377a585a00|28b52ffd|377abcaf271c)/, 'packed with bzip2, xz, zstd or 7-Zip; unpack it first'],
];

const JSON_START = /^\s*(\[\s*([[{]|"[^"]*"\s*[,\]]|\]\s*$)|\{\s*(["'}]|\w+\s*:))/;
/** Comments and a Markdown fence. JSON under them goes to the JSON parser, whose refusal names the line to remove. */
const PREAMBLE = /^(\s*(#|\/\/|```)[^\n]*\n)+/;

/** UTF-16 shows by its byte-order mark, or by the zero half of a first character in ASCII. */
export function unicodeEncoding([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

/** Refuses a format that is known but not read. */
export function detectFormat(start: Buffer, name: string): Format {
  const digits = start.toString('hex', 0, 16);
  if (digits.startsWith('1f8b')) return 'gzip';
  if (digits.startsWith('504b0304')) return 'xlsx';
  if (/^504152(31|45)(15|.*00)/.test(digits)) return 'parquet';
  const refused = REFUSED.find(([pattern]) => pattern.test(digits));
  if (refused) throw new InputError(`${name}: this is ${refused[1]}`);
  const text = new TextDecoder(unicodeEncoding(start)).decode(start);
  if (/^\s*%%?MatrixMarket\s/i.test(text)) return 'mtx';
  return JSON_START.test(text.replace(PREAMBLE, '')) ? 'json' : 'text';
}

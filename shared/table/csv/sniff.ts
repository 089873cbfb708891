/** Looks at the start of a file, so that another format, encoding or delimiter is named rather than misread. */
import { InputError } from '../../errors.js';

const SNIFFED_BYTES = 1 << 16;
const UTF8_MARK = '\xef\xbb\xbf';
const SAVE_AS_CSV = 'save the table as CSV in UTF-8';

/** Patterns over the first bytes, read as Latin-1. The first that matches gives the message. */
const OTHER_FORMATS: readonly (readonly [matches: (start: string) => boolean, problem: string])[] = [
  [(start) => start.startsWith('\x1f\x8b'), 'this is a gzip file; unpack it first'],
  [(start) => start.startsWith('PK\x03\x04'), `this is an Excel workbook or a zip file; ${SAVE_AS_CSV}`],
  [(start) => start.startsWith('\xd0\xcf\x11\xe0'), `this is an Excel workbook; ${SAVE_AS_CSV}`],
  [(start) => start.startsWith('PAR1\x15'), `this is a Parquet file; ${SAVE_AS_CSV}`],
  [(start) => /^(\xff\xfe|\xfe\xff|[^\0]\0[^\0]\0|\0[^\0]\0)/.test(start), `the encoding is UTF-16; ${SAVE_AS_CSV}`],
  [(start) => start.includes('\0'), `this is not UTF-8 text; ${SAVE_AS_CSV}`],
  [(start) => /^\s*(\[\s*[[{]|\{\s*")/.test(start), `this is JSON; ${SAVE_AS_CSV}`],
  [(start) => /^\s*<(\?xml|!doctype|html|table)/i.test(start), `this is HTML or XML; ${SAVE_AS_CSV}`],
  [(start) => /^"?sep=.?"?[\r\n]/i.test(start), 'line 1 is a "sep=" line; delete it, and separate the cells by commas'],
];

const OTHER_DELIMITERS = new Map([
  [';', 'semicolons'],
  ['\t', 'tabs'],
  ['|', 'vertical bars'],
]);

function checkStart(start: string, file: string): void {
  const format = OTHER_FORMATS.find(([matches]) => matches(start));
  if (format) throw new InputError(`${file}: ${format[1]}`);
  const [header] = start
    .replace(/"[^"]*("|$)/g, 'x')
    .trim()
    .split(/[\r\n]/, 1);
  const commas = header.split(',').length;
  for (const [delimiter, name] of OTHER_DELIMITERS) {
    if (header.split(delimiter).length > commas) {
      throw new InputError(
        `${file}: the header is separated by ${name}; save the file with commas between cells and points in numbers`,
      );
    }
  }
}

function checkedStart(parts: readonly Uint8Array[], file: string): Uint8Array {
  const bytes = Buffer.concat(parts);
  const from = bytes.toString('latin1', 0, UTF8_MARK.length) === UTF8_MARK ? UTF8_MARK.length : 0;
  checkStart(bytes.toString('latin1', from, SNIFFED_BYTES), file);
  return bytes.subarray(from);
}

/** The source's bytes without a byte-order mark, once its start has been seen to be comma-separated UTF-8. */
export async function* plainCsv(
  source: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  file: string,
): AsyncGenerator<Uint8Array> {
  const held: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of source) {
    if (size >= SNIFFED_BYTES) {
      yield chunk;
      continue;
    }
    held.push(new Uint8Array(chunk));
    size += chunk.length;
    if (size >= SNIFFED_BYTES) yield checkedStart(held, file);
  }
  if (size < SNIFFED_BYTES) yield checkedStart(held, file);
}

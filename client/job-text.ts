/** The text of a job file as plain data. One parser serves JSON and YAML, and gives the line of a mistake. */
import stripJsonComments from 'strip-json-comments';
import { parseDocument } from 'yaml';
import { InputError, messageOf } from '../shared/errors.js';

/** A quote that a word processor has curled, where a name or a value begins. */
const CURLED_QUOTE = /(?:^|[{[,:-])\s*[“”„‘’]/m;

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split('\n').length;
}

function decode(bytes: Uint8Array, onNotice: (notice: string) => void): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    onNotice('it is not UTF-8, and was read as Windows-1252; if its names look wrong, save it as UTF-8');
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Editors and web pages leave other line ends, no-break spaces in the indent, comments, code fences and a last Ctrl-Z. */
function tidy(text: string): string {
  const lines = text
    .replaceAll('\x1a', '')
    .replace(/\r\n?/g, '\n')
    .replace(/^```\w*$/gm, '');
  const spaced = lines.replace(/^[ \u00a0]+/gm, (indent) => ' '.repeat(indent.length));
  return /^\s*[{/]/.test(spaced) ? stripJsonComments(spaced).replace(/^\t+/gm, ' ') : spaced;
}

function refuseCurledQuotes(text: string): void {
  // Inside straight quotes or a comment they are only text.
  const found = CURLED_QUOTE.exec(text.replace(/"[^"\n]*"|'[^'\n]*'|#.*/g, (skipped) => 'x'.repeat(skipped.length)));
  if (found)
    throw new InputError(`line ${lineAt(text, found.index + found[0].length)}: a quote is curled; type it as "`);
}

export function parseJobText(bytes: Uint8Array, onNotice: (notice: string) => void): unknown {
  const text = tidy(decode(bytes, onNotice));
  refuseCurledQuotes(text);
  const document = parseDocument(text, { merge: true });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const remedy =
      fault.code === 'BAD_DQ_ESCAPE' ? 'in a path, write / in place of \\' : 'correct the JSON or YAML there';
    throw new InputError(`${fault.message.split('\n')[0].replace(/:$/, '')}; ${remedy}`);
  }
  if (!document.contents) throw new InputError('the file is empty; a job needs at least "analysis" and "data"');
  try {
    return document.toJS();
  } catch (error) {
    throw new InputError(messageOf(error));
  }
}

/** What the sheets of an xlsx workbook (ECMA-376) share: their names, the strings, the date formats and the epoch. */
import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import { MEBIBYTE } from './bytes.js';
import { unicodeEncoding } from './detect.js';
import type { Zip } from './zip.js';

export type Attributes = Readonly<Record<string, string | undefined>>;
export type DatePart = 'date' | 'time' | 'datetime';

export interface Sheet {
  readonly name: string;
  readonly path: string;
  readonly hidden: boolean;
}

export interface Workbook {
  readonly sheets: readonly Sheet[];
  readonly strings: readonly string[];
  /** For each cell style, what it shows of a date, if anything. */
  readonly dateParts: readonly (DatePart | undefined)[];
  readonly from1904: boolean;
}

/** Calls `visit` as each element closes, with its name, its parent's name (both without prefix) and its own text. */
export function walkXml(
  bytes: Buffer,
  visit: (tag: string, attributes: Attributes, text: string, parent: string | undefined) => void,
): void {
  const parser = new SaxesParser();
  const open: string[] = [];
  let text = '';
  parser.on('opentag', ({ name }) => {
    open.push(name.slice(name.indexOf(':') + 1));
    text = '';
  });
  const append = (more: string): void => {
    text += more;
  };
  parser.on('text', append);
  parser.on('cdata', append);
  parser.on('closetag', ({ attributes }) => visit(open.pop() ?? '', attributes, text, open.at(-1)));
  const decoder = new TextDecoder(unicodeEncoding(bytes));
  for (let at = 0; at < bytes.length; at += MEBIBYTE) {
    parser.write(decoder.decode(bytes.subarray(at, at + MEBIBYTE), { stream: true }));
  }
  parser.close();
}

/** Excel writes a character that XML cannot hold as `_x000D_`. */
export function unescaped(text: string): string {
  return text.replace(/_x([0-9a-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

function readStrings(part: Buffer): string[] {
  const strings: string[] = [];
  let runs = '';
  walkXml(part, (tag, _, text, parent) => {
    if (tag === 't' && parent !== 'rPh') runs += text;
    if (tag !== 'si') return;
    strings.push(unescaped(runs));
    runs = '';
  });
  return strings;
}

function builtInPart(id: number): DatePart | undefined {
  if (id === 22) return 'datetime';
  if ([18, 19, 20, 21, 32, 33, 45, 47].includes(id)) return 'time';
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'date' : undefined;
}

/** An elapsed time, such as `[h]:mm`, stays a number of days. */
function customPart(code: string): DatePart | undefined {
  if (/\[(h+|m+|s+)\]/i.test(code)) return undefined;
  const letters = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi, '');
  if (/[hs]/i.test(letters)) return /[dy]/i.test(letters) ? 'datetime' : 'time';
  return /[dmy]/i.test(letters) ? 'date' : undefined;
}

function readDateParts(part: Buffer): (DatePart | undefined)[] {
  const codes = new Map<number, string>();
  const styles: number[] = [];
  walkXml(part, (tag, { numFmtId, formatCode = '' }, _, parent) => {
    if (tag === 'numFmt' && parent === 'numFmts') codes.set(Number(numFmtId), formatCode);
    if (tag === 'xf' && parent === 'cellXfs') styles.push(Number(numFmtId));
  });
  return styles.map((id) => {
    const code = codes.get(id);
    return code === undefined ? builtInPart(id) : customPart(code);
  });
}

export const WORKBOOK_PART = 'xl/workbook.xml';

export function readWorkbook(zip: Zip): Workbook {
  const links: { id?: string; kind: string; path: string }[] = [];
  walkXml(zip.read('xl/_rels/workbook.xml.rels'), (_, { Id, Type = '', Target = '' }) => {
    links.push({ id: Id, kind: posix.basename(Type), path: posix.resolve('/xl', Target).slice(1) });
  });
  const sheets: Sheet[] = [];
  let from1904 = false;
  walkXml(zip.read(WORKBOOK_PART), (tag, attributes) => {
    if (tag === 'workbookPr') from1904 ||= ['1', 'true'].includes(attributes.date1904 ?? '');
    if (tag !== 'sheet') return;
    const { name = '', state = 'visible' } = attributes;
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    const link = links.find((each) => each.id === id);
    if (link?.kind === 'worksheet') sheets.push({ name, path: link.path, hidden: state !== 'visible' });
  });
  const optional = <Item>(kind: string, read: (part: Buffer) => Item[]): Item[] => {
    const link = links.find((each) => each.kind === kind && zip.has(each.path));
    return link ? read(zip.read(link.path)) : [];
  };
  return {
    sheets,
    from1904,
    strings: optional('sharedStrings', readStrings),
    dateParts: optional('styles', readDateParts),
  };
}

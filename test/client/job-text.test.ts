import { expect, test } from 'vitest';
import * as z from 'zod';
import { parseJobText } from '../../client/job-text.js';
import { withWantedTypes } from '../../client/job-values.js';

const JOB = { analysis: 'mice', options: { exclude: ['größe'], model: 'y ~ a // b' } };
const JSON_TEXT = JSON.stringify(JOB, null, '\t');
const YAML_TEXT = 'analysis: mice\noptions:\n  exclude: [größe]\n  model: y ~ a // b\n';

test.for([
  ['JSON with tabs', Buffer.from(JSON_TEXT)],
  ['JSON with comments and a last comma', Buffer.from(`// a job\n${JSON_TEXT.replace(/\n}$/, ', /* end */\n}')}`)],
  ['a byte-order mark and CRLF', Buffer.from(`\ufeff${YAML_TEXT.replaceAll('\n', '\r\n')}`)],
  ['CR and Ctrl-Z', Buffer.from(`${YAML_TEXT.replaceAll('\n', '\r')}\x1a`)],
  ['no-break spaces', Buffer.from(YAML_TEXT.replaceAll('  ', '\u00a0\u00a0'))],
  ['UTF-16', Buffer.from(`\ufeff${JSON_TEXT}`, 'utf16le')],
  ['big-endian UTF-16 without a mark', Buffer.from(YAML_TEXT, 'utf16le').swap16()],
] as const)('%s is read', ([, bytes]) => {
  expect(parseJobText(bytes, expect.unreachable)).toEqual(JOB);
});

test('a legacy code page is read with a notice', () => {
  const notices: string[] = [];
  expect(parseJobText(Buffer.from(YAML_TEXT, 'latin1'), (notice) => notices.push(notice))).toEqual(JOB);
  expect(notices).toEqual([expect.stringContaining('Windows-1252')]);
});

test.for([
  ['analysis: mice\ndata: “a.csv”', 'line 2: a quote is curled'],
  ['{"m": 1,\n"m": 2}', 'unique at line 2'],
  ['{"data": "C:\\data\\a.csv"}', 'write / in place of'],
  ['', 'empty'],
])('%j is refused', ([text, words]) => {
  expect(() => parseJobText(Buffer.from(text), expect.unreachable)).toThrow(words);
});

test('a value takes the type that its option asks for, where that is the only reading', () => {
  const names = z.array(z.string());
  const schema = z.object({ m: z.int(), n: z.int(), scale: z.boolean(), one: names, years: names, target: z.string() });
  const given = { m: '20', n: 'many', scale: 'FALSE', one: 'Day', years: [2020], target: '7' };
  expect(withWantedTypes(schema, given)).toEqual({ ...given, m: 20, scale: false, one: ['Day'], years: ['2020'] });
});

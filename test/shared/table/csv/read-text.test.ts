import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TableBuilder } from '../../../../shared/table/csv/builder.js';
import { readText } from '../../../../shared/table/csv/read-text.js';
import type { ReadOptions } from '../../../../shared/table/read-options.js';
import { toRows } from '../../../../shared/table/records.js';

async function read(text: string | Uint8Array, given: ReadOptions = {}, { chunkBytes = 1 << 20, size = 0 } = {}) {
  const bytes = Buffer.from(text);
  const notices: string[] = [];
  const options = { ...given, onNotice: (notice: string) => notices.push(notice) };
  const builder = new TableBuilder('d.csv', options);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, i) =>
    bytes.subarray(i * chunkBytes, (i + 1) * chunkBytes),
  );
  await readText(chunks, 'd.csv', options, builder, size);
  return { rows: toRows(builder.finish()), notices };
}

const CLEAN = 'a,b\n1.5,café\n,y\n';
const ROWS = [
  { a: 1.5, b: 'café' },
  { a: null, b: 'y' },
];
const latin1 = (text: string) => Buffer.from(text, 'latin1');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('an ordinary file reads as a clean one', () => {
  test.each<[string, string | Uint8Array, ReadOptions?]>([
    ['UTF-16', utf16(`\ufeff${CLEAN}`)],
    ['big-endian UTF-16', utf16(`\ufeff${CLEAN}`).swap16()],
    ['UTF-16 without a mark', utf16(CLEAN)],
    ['big-endian UTF-16 without a mark', utf16(CLEAN).swap16()],
    ['a stated code page', latin1(CLEAN.replace('é', '\x8e')), { encoding: 'macroman' }],
    ['a mark, whatever is stated', `\ufeff${CLEAN}`, { encoding: 'latin1' }],
    ['semicolons', CLEAN.replaceAll(',', ';')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['bars', 'a | b\n1.5 | café\n | y\n'],
    ['a sep= line', 'sep=;\r\na;b\r\n1.5;café\r\n;y\r\n'],
    ['a stated header row', 'x,y\n"open\na,b\n1.5,café\n,y\n', { headerRow: 3 }],
    ['empty rows above and a column to the left', ',,\n,a,b\n,1.5,café\n,,y\n'],
    ['a delimiter after each row', 'a,b\n1.5,café,\n,y,\n'],
    ['a delimiter after the header', 'a,b,\n1.5,café\n,y\n'],
    ['a DOS end-of-file mark', `${CLEAN}\x1a`],
    ['stated row names', 'a,b\n4,1.5,café\n9,,y\n', { rowNames: true }],
  ])('%s', async (_, text, options) => {
    expect(await read(text, options)).toEqual({ rows: ROWS, notices: [] });
  });

  test.each<[string, string | Uint8Array, RegExp]>([
    ['Windows-1252', latin1(CLEAN), /Windows-1252, which gives "café".*--encoding/],
    ['a title', `Survey\n${CLEAN}`, /line 2 was read as the header.*--header-row/],
    ['padded titles', `Survey,\n"May, 2024",\n,\n${CLEAN}`, /line 4 was read as the header, and 2 lines/],
    ['comments', `# by us; "in May\n# a, b, c\n${CLEAN}`, /line 3 was read as the header/],
    ['empty rows below', `${CLEAN},\n,\n`, /left out 2 rows/],
    ["R's short header", '"a"\t"b"\n"1"\t1.5\t"café"\n"2"\tNA\t"y"\n', /one cell short/],
  ])('%s, with a notice', async (_, text, notice) => {
    expect(await read(text)).toEqual({ rows: ROWS, notices: [expect.stringMatching(notice)] });
  });

  test('any cells, with any delimiter, line end, encoding and chunks', async () => {
    const word = fc.string({ unit: fc.constantFrom(...'a,;|\t"\n#é語😀'), maxLength: 5 }).map((text) => `x${text}x`);
    const property = fc.asyncProperty(
      fc.array(fc.tuple(word, word), { minLength: 1, maxLength: 6 }),
      fc.constantFrom(...',;|\t'),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom<BufferEncoding>('utf8', 'utf16le'),
      fc.integer({ min: 1, max: 50 }),
      async (cells, delimiter, end, encoding, chunkBytes) => {
        const lines = [['a', 'b'], ...cells.map((row) => row.map((cell) => `"${cell.replaceAll('"', '""')}"`))];
        const bytes = Buffer.from(lines.map((row) => row.join(delimiter)).join(end), encoding);
        expect((await read(bytes, {}, { chunkBytes })).rows).toEqual(cells.map(([a, b]) => ({ a, b })));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe('what only looks like a layout is data', () => {
  test.each<[string, object[], ReadOptions?]>([
    ['#,name\n1,x\n', [{ '#': 1, name: 'x' }]],
    ['colour,n\n#fff,1\n', [{ colour: '#fff', n: 1 }]],
    ['tags\na;b\nc\n', [{ tags: 'a;b' }, { tags: 'c' }]],
    [
      'a,b\n,\n1,2\n',
      [
        { a: null, b: null },
        { a: 1, b: 2 },
      ],
    ],
    [',x\n0,p\n1,q\n', [{ x: 'p' }, { x: 'q' }]],
    ['a,b;c\nx,y;z\n', [{ 'a,b': 'x,y', c: 'z' }], { delimiter: 'semicolon' }],
    ['a,a,a_2\n1,2,3\n', [{ a: 1, a_3: 2, a_2: 3 }], { duplicateNames: 'number' }],
  ])('%j', async (text, rows, options) => {
    expect(await read(text, options)).toEqual({ rows, notices: [] });
  });
});

test('the first accent may come late, and at the cut between chunks', async () => {
  const text = `a,b\n${'1,x\n'.repeat(99_998)}2,xé\n`;
  for (const bytes of [latin1(text), Buffer.from(text)]) {
    expect((await read(bytes, {}, { chunkBytes: 100_000 })).rows.at(-1)).toEqual({ a: 2, b: 'xé' });
  }
});

describe('doubt is refused with the place and the option', () => {
  test.each<[string | Uint8Array, RegExp, ReadOptions?]>([
    [latin1('a,b\n1,\xcc\xee\xf1\xea\xe2\xe0\n'), /line 2, column "b": the text is not UTF-8.*--encoding/],
    [Buffer.concat([Buffer.from(CLEAN), latin1('2,thé\n')]), /line 4, column "b": the text is not UTF-8/],
    [CLEAN, /encoding: "klingon" is not known/, { encoding: 'klingon' }],
    [utf16(`\ufeff${CLEAN}`).subarray(0, -1), /not valid utf-16le/],
    ['a,b;c\nx,y;z\n', /line 1: a comma or a semicolon.*--delimiter/],
    ['a,b\n1,2,5\n2,3,5\n', /line 2, column 3.*--row-names/],
    ['name\nSmith, J\nDoe, A\n', /line 2.*--header-row/],
    ['a,,c\nx,y,z\np,q,r\n', /line 1, column 2: the column has no name/],
    ['a,b,a\n1,2,3\n', /column 3: "a" is also the name of column 1.*--duplicate-names number/],
    ['Survey\n\na;b\n1;2\n3;4\n5\n', /line 6, column "b": the row has 1 cell/],
    [CLEAN, /headerRow: line 9 is past the end/, { headerRow: 9 }],
    ['<html><table>', /HTML/],
  ])('%#', async (text, message, options) => {
    await expect(read(text, options)).rejects.toThrow(message);
  });

  test('what is past the limits, from its size and first rows', async () => {
    const text = `a,b\n${'1,2\n'.repeat(70_000)}`;
    await expect(read(text, {}, { size: 9e9 })).rejects.toThrow(/limit of 8 GB/);
    await expect(read(text, {}, { size: 2e9 })).rejects.toThrow(/limit of 250,000,000 cells/);
    await expect(read('a,'.repeat(100_001))).rejects.toThrow(/limit of 100,000 columns/);
  });
});

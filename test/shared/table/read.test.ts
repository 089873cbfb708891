import { tmpdir } from 'node:os';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../shared/errors.js';
import { parseTable, readTable } from '../../../shared/table/read.js';
import { type ReadOptions, readOptions } from '../../../shared/table/read-options.js';
import { toRows } from '../../../shared/table/records.js';
import { cellAt, gapCount } from '../../../shared/table/table.js';

const parse = (text: string | Uint8Array, options?: ReadOptions) => parseTable([Buffer.from(text)], 'd.csv', options);
const column = async (cells: string[], options?: ReadOptions) =>
  toRows(await parse(`i,x\n${cells.map((cell) => `1,${cell}`).join('\n')}`, options)).map((row) => row.x);

async function refusal(reading: Promise<unknown>) {
  const error = await reading.catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

test('reads airquality as R does', async () => {
  // Rscript -e 'colSums(is.na(airquality)); sum(airquality$Wind)'
  const table = await readTable('examples/airquality.csv');
  expect(table.rowCount).toBe(153);
  expect(table.columns.map(gapCount)).toEqual([37, 7, 0, 0, 0, 0]);
  expect(toRows(table).reduce((sum, row) => sum + Number(row.Wind), 0)).toBeCloseTo(1523.5, 9);
});

describe('an ordinary file reads as a clean one', () => {
  test.each([
    ['no last line end', 'a,b\n1.5,é\n,y'],
    ['Windows line ends', 'a,b\r\n1.5,é\r\n,y\r\n'],
    ['old Mac line ends', 'a,b\r1.5,é\r,y\r'],
    ['a byte-order mark', '\ufeff"a",b\n1.5,é\n,y\n'],
    ['every cell quoted', '"a","b"\n"1.5","é"\n"NA","y"\n'],
    ['spaces round cells', ' a , b\n 1.5\t, "é" \n  , y \n'],
    ['no-break spaces', 'a\u00a0,b\n1.5\u00a0,\u00a0é\n\u00a0,y\n'],
    ['blank lines', '\n\na,b\n\n1.5,é\n \n,y\n\n\n'],
    ["R's row numbers", '"","a","b"\n"1",1.5,"é"\n"5",NA,"y"\n'],
    ["pandas' index", ',a,b\n0,1.5,é\n1,,y\n'],
    ['empty unnamed columns', 'a,b,,\n1.5,é,,\n,y,,\n'],
  ])('%s', async (_, text) => {
    expect(toRows(await parse(text))).toEqual([
      { a: 1.5, b: 'é' },
      { a: null, b: 'y' },
    ]);
  });

  test('wherever the chunks are cut', async () => {
    const bytes = Buffer.from(`\ufeffa,b\r\n${'1.25,"x ""é""\r\n,y"\r\n-3,z\r\n'.repeat(12_000)}`);
    const whole = await parse(bytes);
    expect(toRows(whole).slice(-2)).toEqual([
      { a: 1.25, b: 'x "é"\r\n,y' },
      { a: -3, b: 'z' },
    ]);
    for (const size of [7, 4099]) {
      const chunks = Array.from({ length: bytes.length / size + 1 }, (_, i) =>
        bytes.subarray(i * size, (i + 1) * size),
      );
      expect(toRows(await parseTable(chunks, 'd.csv'))).toEqual(toRows(whole));
    }
  });

  test('lines are counted rightly wherever a batch ends', async () => {
    for (let shift = 0; shift < 11; shift++) {
      const text = `a${'a'.repeat(shift)},b\r\n${'1,"""\r\n"\r\n'.repeat(14_000)}1\r\n`;
      expect(await refusal(parse(text))).toContain('line 28002,');
    }
  });
});

describe('types', () => {
  test('the usual gaps, in any case, among numbers and among text', async () => {
    const gaps = ['', 'NA', 'na', 'N/A', 'NaN', 'NULL', '.', '#n/a', '<NA>', '""'];
    expect(await column(['1', ...gaps])).toEqual([1, ...gaps.map(() => null)]);
    expect(await column(['a', ...gaps])).toEqual(['a', ...gaps.map(() => null)]);
  });

  test('more gaps', async () => {
    const options = readOptions.parse({ na: [-99, 'Refusé'] });
    expect(await column(['1', '-99', '-99.0', 'REFUSÉ'], options)).toEqual([1, null, null, null]);
    expect(await column(['a', '-99', '"refusé"'], options)).toEqual(['a', null, null]);
  });

  test('a quoted NA is a level only beside bare cells', async () => {
    expect(await column(['"ZA"', '"NA"', 'NA'])).toEqual(['ZA', 'NA', null]);
    expect(await column(['"ZA"', '"NA"'])).toEqual(['ZA', null]);
  });

  test.each([
    [['12', '007', '100']],
    [['9007199254740993', '1']],
    [['1.50', '1e3', 'low', 'high']],
    [['0', '1', '2', '3+', '3+']],
  ])('%j stays as typed', async (cells) => {
    expect(await column(cells)).toEqual(cells);
  });

  test('a last level that is merely called total is data', async () => {
    expect(await column(['partial', 'none', 'total'])).toEqual(['partial', 'none', 'total']);
  });

  test('declared types win', async () => {
    expect(await column(['007', '8'], { types: { x: 'number' } })).toEqual([7, 8]);
    expect(await column(['1.0', '2', 'NA'], { types: { x: 'factor' } })).toEqual(['1.0', '2', null]);
  });

  test('levels sort by code point', async () => {
    expect((await parse('x\nb\n😀\nB\n\uff21\n"b"\n', { levelCase: 'keep' })).columns[0]).toMatchObject({
      levels: ['B', 'b', '\uff21', '😀'],
    });
  });

  test('row names are kept, and blank lines are the gaps of a lone column', async () => {
    expect(toRows(await parse('"","mpg"\n"Fiat",32\n'))).toEqual([{ '.row': 'Fiat', mpg: 32 }]);
    expect(toRows(await parse('x\n1\n\n\n2\n\n')).map((row) => row.x)).toEqual([1, null, null, 2]);
  });

  test('a late cell is treated as an early one is', async () => {
    const start = `zip,note,x\n${'10001,,1.50000000000000000000\n'.repeat(160_000)}`;
    const { columns } = await parse(`${start}02134,moved,2\n`);
    expect(columns.map((each) => [cellAt(each, 0), cellAt(each, 160_000)])).toEqual([
      ['10001', '02134'],
      [null, 'moved'],
      [1.5, 2],
    ]);
    expect(await refusal(parse(`${start}1,,oops\n`))).toContain('line 160002, column "x": "oops" is not a number');
  });
});

describe('refusals name the place and the remedy', () => {
  test.each<[string | Uint8Array, RegExp, ReadOptions?]>([
    ['', /^d.csv: the file is empty/],
    ['a,b\n', /header but no data/],
    ['a,b\n1,2\n3\n', /^d.csv, line 3, column "b": the row has 1 cell, but the header has 2; add/],
    ['a,b\n"x\ny",2\n3,4,5\n', /line 4, column 3: the row has 3 cells.*quotes/],
    ['a,b\n1,"x\n2,y\n', /line 2, column "b": a quote opens here and is never closed/],
    ['a,b\n1,"x\n2,"y"\n', /line 2, column "b": the quote that opens here is not closed/],
    ['a,b,a\n1,2,3\n', /line 1, column 3: "a" is also the name of column 1; rename/],
    ['a,b\nx,1.5\ny,2\nTotal,3.5\n', /line 4, column "a": the row holds totals/],
    ['5.1,3.5,4\n1,2,3\n', /line 1: the header holds numbers/],
    ['a\n1\n2\nten\n4\n', /line 4, column "a": "ten" is not a number.*--na "ten".*--types "a=factor"/],
    ['a\n?\n1\n2\n?\n3\n4\n5\n', /line 2, column "a": "\?" is not a number/],
    ['a\nx\n', /line 2, column "a": "x" is not a number/, { types: { a: 'number' } }],
    ['weight\n1\n', /no column "wieght"; did you mean "weight"/, { types: { wieght: 'factor' } }],
  ])('%#: %j', async (text, message, options) => {
    expect(await refusal(parse(text, options))).toMatch(message);
  });

  test('an absent file and a folder', async () => {
    expect(await refusal(readTable('absent.csv'))).toMatch(/^absent.csv: no such file/);
    expect(await refusal(readTable(tmpdir()))).toMatch(/is a folder/);
  });
});

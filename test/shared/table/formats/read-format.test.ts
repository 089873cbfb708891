import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../../shared/errors.js';
import { parseTable } from '../../../../shared/table/read.js';
import type { ReadOptions } from '../../../../shared/table/read-options.js';

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const read = (data: string | Buffer, options?: ReadOptions) => parseTable([Buffer.from(data)], 'd', options);
const air = readFileSync('examples/airquality.csv', 'utf8').split('\n').slice(0, 13).join('\n');

describe('a table reads as its CSV does', () => {
  test.each([
    'air-openpyxl.xlsx',
    'air.jsonl',
    ...['records', 'columns', 'index', 'split', 'table'].map((orientation) => `air-${orientation}.json`),
    ...['snappy', 'gzip', 'zstd', 'brotli'].map((compression) => `air-${compression}.parquet`),
  ])('%s, also in gzip and with options', async (name) => {
    const options: ReadOptions = { na: [190], types: { Month: 'factor' } };
    expect(await read(fixture(name))).toEqual(await read(air));
    expect(await read(gzipSync(fixture(name)), options)).toEqual(await read(air, options));
  });

  test('gzip that arrives a byte at a time', async () => {
    expect(
      await parseTable(
        [...gzipSync(air)].map((byte) => Uint8Array.of(byte)),
        'd',
      ),
    ).toEqual(await read(air));
  });

  test.each(['1900', '1904'])('dates from %s, formulas, errors and text in a workbook', async (system) => {
    const csv =
      'day,at,twice,text,id,hot\n1973-05-01,1973-05-01 07:30:00,82,7.4,007,TRUE\n1973-05-02,1973-05-02 07:30:00,,8,008,FALSE';
    for (const sheet of ['Visits', 1])
      expect(await read(fixture(`kinds-${system}.xlsx`), { sheet })).toEqual(await read(csv));
  });

  test.each([undefined, 3])('a sheet with a title, and headerRow %s', async (headerRow) => {
    const table = await read(fixture('kinds-1900.xlsx'), { sheet: 'Titled', na: ['#DIV/0!'], headerRow });
    expect(table).toEqual(await read('Ozone,Wind,Temp\n41,7.4,67\n36,8,72\n,12.6,74'));
  });

  test('a notice names the row of the sheet', async () => {
    const notices: string[] = [];
    await read(fixture('kinds-1900.xlsx'), {
      sheet: 'Titled',
      na: ['#DIV/0!'],
      onNotice: (text) => notices.push(text),
    });
    expect(notices.join()).toMatch(/row 3 was read as the header/);
  });

  test('the types of Parquet, and an index of names', async () => {
    const csv =
      ',day,at,small,wide,single,id,hot,month\na,1973-05-01,1973-05-01 07:30:00,7.4,-7.4,7.4,9007199254740993,TRUE,May\nb,,,,,,9007199254740995,FALSE,May';
    expect(await read(fixture('kinds.parquet'))).toEqual(await read(csv));
  });

  const rows = '[{"__proto__":1,"2019":"x"},{"2019":"y"}]';
  test.each([
    rows,
    `{"count":2,"rows":${rows}}`,
    '{"__proto__":[1,NaN],"2019":["x","y"]}',
    '{"data":{"__proto__":[1,null],"2019":["x","y"]}}',
    '[["__proto__","2019"],[1,"x"],["n/a","y"]]',
    '{"__proto__":1,"2019":"x"}\r\n\r\n{"2019":"\\u0079"}\r\n',
    `\ufeff${rows}`,
    Buffer.from(`\ufeff${rows}`, 'utf16le'),
    Buffer.from(rows, 'utf16le').swap16(),
  ])('JSON %#', async (json) => {
    expect(await read(json)).toEqual(await read('__proto__,2019\n1,x\n,y'));
  });

  test('a last row of nulls is kept', async () => {
    expect(await read('{"a":[1,null],"b":["x",null]}')).toEqual(await read('a,b\n1,x\nNA,NA'));
  });

  test.each([undefined, 'comma'] as const)('stored numbers beside decimal commas, decimal %s', async (decimal) => {
    const table = await read('{"a":[1.234,2.345],"b":["1,5","2,5"],"c":[1.5e-9,1]}', { decimal });
    expect(table).toEqual(await read('a,b,c\n1.234,1.5,1.5e-9\n2.345,2.5,1'));
  });

  test('any doubles and gaps in JSON come back exactly', async () => {
    const cells = fc.array(fc.option(fc.double({ min: 1e-300, max: 1e300, noNaN: true })), { minLength: 1 });
    const property = fc.asyncProperty(cells, async (values) => {
      const { columns } = await read(`{"x":[0.5,${values.map((value) => value?.toExponential() ?? 'null')}]}`);
      expect(columns).toEqual([
        { type: 'number', name: 'x', values: Float64Array.from([0.5, ...values], (value) => value ?? Number.NaN) },
      ]);
    });
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });
});

describe('refusals', () => {
  const workbook = fixture('kinds-1900.xlsx');
  test.each<[string | Buffer, RegExp, ReadOptions?]>([
    [workbook, /sheets "Visits", "Titled" hold data.*--sheet/],
    [workbook, /did you mean "Visits"/, { sheet: 'Visit' }],
    [workbook, /sheet "Titled", row 6, column "Ozone": "#DIV\/0!"/, { sheet: 'Titled', headerRow: 3 }],
    [fixture('uncomputed.xlsx'), /cell A2: the formula has no stored value/],
    [fixture('nested.parquet'), /"winds"; flatten/],
    [fixture('air-lz4_raw.parquet'), /LZ4_RAW compression/],
    ['{"a":1}\n\n{"a":2,}\n', /line 3: JSON needs text in double quotes/],
    ['{"a":1,"b":"x\\ny"}\n\n{"a":2}\n{"a":"lost"}', /line 4, column "a": "lost"/],
    ['{"a":1}\n\n{"a":[2]}', /line 3, column "a": it holds a list/],
    ['// exported\r\n[{"a":1}]', /line 1: JSON needs a value at "\/\/ exported"/],
    ['```json\n{"a":1}\n```\n', /line 1: JSON needs a value at "```json"/],
    ['[{"a":1,"a":2}]', /"a" stands twice/],
    ['{"a":[1,2],"b":[1]}', /"b" has 1 value, but "a" has 2/],
    ['{"a":[{"x":1}],"b":[{"x":2}]}', /"a", "b" each hold a table/],
    ['['.repeat(1000), /nests too deeply/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /\.xls workbook/],
    ['$FL2@(#) SPSS DATA FILE', /SPSS/],
    ['<stata_dta><header>', /Stata/],
    [gzipSync(Buffer.from('580a00000003', 'hex')), /RDS/],
    [gzipSync(gzipSync(air)), /gzip twice/],
  ])('%#', async (data, message, options) => {
    const error = await read(data, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  const packed = [gzipSync(air), fixture('air-openpyxl.xlsx'), fixture('air-zstd.parquet')];
  test('a file that is cut short', async () => {
    for (const bytes of [...packed, fixture('air-split.json')]) {
      for (const share of [0.3, 0.6, 0.99])
        await expect(read(bytes.subarray(0, share * bytes.length))).rejects.toThrow(InputError);
    }
  });

  test('a file that unpacks beyond the limit', async () => {
    for (const bytes of packed) {
      await expect(
        parseTable([bytes], 'd', {}, undefined, { unpackedMb: 1e-4, watch: (text) => text }),
      ).rejects.toThrow(/unpacks to more/);
    }
  });
});

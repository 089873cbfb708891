import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseResultTable } from '../../../client/read-result.js';
import { decodeTable } from '../../../coordinator/cluster/tables.js';
import { fillTable } from '../../../shared/analyses/mice/completion.js';
import { encodeTable } from '../../../shared/protocol/value.js';
import { displayColumn } from '../../../shared/report/format.js';
import { columnEntry } from '../../../shared/table/column-type.js';
import { FormulaGuard } from '../../../shared/table/csv/guard.js';
import { csvChunks } from '../../../shared/table/csv/write.js';
import { DAY_MILLISECONDS, dateColumn } from '../../../shared/table/dates.js';
import { parseTable } from '../../../shared/table/read.js';
import { type ReadOptions, readOptions } from '../../../shared/table/read-options.js';
import { fromRows, toRows } from '../../../shared/table/records.js';
import { cellAt, factorColumn, makeTable, numberColumn } from '../../../shared/table/table.js';

const parse = (text: string, options?: ReadOptions) => parseTable([Buffer.from(text)], 'd.csv', options);
const column = async (cells: string[], options?: ReadOptions) =>
  toRows(await parse(`i,x\n${cells.map((cell) => `1,"${cell}"`).join('\n')}`, options)).map((row) => row.x);

describe('cells', () => {
  test.each<[string[], unknown[], ReadOptions?]>([
    [
      ['1,5', '1,234', '1.234', 'NA'],
      [1.5, 1.234, 1234, null],
    ],
    [
      ['1,234', '1,234.5', '12,34,567'],
      [1234, 1234.5, 1234567],
    ],
    [
      ['1 234,5', '1\u00a0234', '1\u202f234', "1'234", '1,5E-3'],
      [1234.5, 1234, 1234, 1234, 0.0015],
    ],
    [
      ['−3.5', '(3.5)', '-$2', '$-2', '$1,000.50'],
      [-3.5, -3.5, -2, -2, 1000.5],
    ],
    [
      ['12%', '0,5 %'],
      [12, 0.5],
    ],
    [['５６．９'], [56.9]],
    [['1,234'], [1234], { decimal: 'point' }],
    [['1,234', '1.234', '-99,0'], [1.234, 1234, null], { decimal: 'comma', na: [-99] }],
    [['2024/3/9', '9 Mar 2024', 'Saturday, March 9th, 2024', '09MAR2024'], Array(4).fill('2024-03-09')],
    [
      ['01/02/2024', '13/02/2024'],
      ['2024-02-01', '2024-02-13'],
    ],
    [
      ['01/02/2024', '2/13/2024'],
      ['2024-01-02', '2024-02-13'],
    ],
    [['01.02.2024'], ['2024-02-01']],
    [['1/2/68', '1/2/69'], ['2068-01-02', '1969-01-02'], { dates: 'mdy' }],
    [
      ['2024-03-09T00:30:05.25+01:00', '2024-03-09 12:05 AM'],
      ['2024-03-08T23:30:05.250Z', '2024-03-09T00:05:00Z'],
    ],
    [['male', 'Male', 'Male'], ['Male', 'Male', 'Male'], { levelCase: 'merge' }],
    [['AA', 'Aa'], ['AA', 'Aa'], { levelCase: 'keep' }],
    [
      ['TRUE', 'true', 'FALSE'],
      ['TRUE', 'TRUE', 'FALSE'],
    ],
    [
      ['1.2.10', '1.3.11', '12:30'],
      ['1.2.10', '1.3.11', '12:30'],
    ],
  ])('%j', async (cells, expected, options) => {
    expect(await column(cells, options)).toEqual(expected);
  });

  test.each<[string[], RegExp, ReadOptions?]>([
    [['5', '1,234'], /line 3, column "x": "1,234".*--decimal point for 1234, or --decimal comma for 1.234/],
    [['1.5', '2,5'], /"2,5" is written in another way than "1.5" on line 2/],
    [['1.5'], /"1.5" does not fit --decimal comma/, { decimal: 'comma' }],
    [['$5', '€5'], /another unit/],
    [['01/02/2024'], /--dates dmy for 2024-02-01, or --dates mdy for 2024-01-02/],
    [['13/02/24'], /two digits.*--dates/],
    [['2023-02-27', '2023-02-28', '2023-02-29'], /line 4.*"2023-02-29" is not a date/],
    [['2024-03-09 10:00'], /x=datetime/, { types: { x: 'date' } }],
    [['caf\u00e9', 'cafe\u0301'], /line 3.*differs only in its Unicode form.*--level-case/],
    [['no', '\uff4e\uff4f'], /line 3.*differs only in its Unicode form.*--level-case/],
    [['Male', 'male'], /line 3.*"male" differs only in case from "Male" on line 2.*--level-case/],
    [['low', 'hihg'], /"hihg" is not a declared level.*"high"/, { types: { x: 'low<high' } }],
  ])('%j is refused', async (cells, message, options) => {
    await expect(column(cells, options)).rejects.toThrow(message);
  });
});

test('other columns settle what one leaves in doubt', async () => {
  expect(toRows(await parse('a;b\n1.234;2,5\n'))).toEqual([{ a: 1234, b: 2.5 }]);
  expect(toRows(await parse('a;b\n1.234;2.5\n'))).toEqual([{ a: 1.234, b: 2.5 }]);
  expect(toRows(await parse('a,b\n1/2/2024,1/13/2024\n'))[0].a).toBe('2024-01-02');
  await expect(parse('a;b\n1.234;2\n')).rejects.toThrow('--decimal');
  await expect(parse('a,b\n1.234,"2,5"\n')).rejects.toThrow('--decimal');
});

test('long columns are read as short ones are', async () => {
  const rows = Array.from({ length: 60_000 }, (_, i) => `${i},25;${i};${i}.5;${'x'.repeat(70)}\n`);
  const { columns } = await parse(`a;id;b;pad\n${rows.join('')}1.234;007;1,234;x\n`);
  expect(columns.slice(0, 3).map((each) => [cellAt(each, 59_999), cellAt(each, 60_000)])).toEqual([
    [59_999.25, 1234],
    ['59999', '007'],
    [59_999.5, 1234],
  ]);
});

test('ordered levels keep their order, also through an upload', async () => {
  for (const grade of ['low < mid < high', ['low', 'mid', 'high']]) {
    const table = await parse('grade,day\nhigh,2024-03-09\nlow,\n', readOptions.parse({ types: { grade } }));
    expect(table.columns[0]).toMatchObject({
      ordered: true,
      levels: ['low', 'mid', 'high'],
      codes: Int32Array.of(2, 0),
    });
    expect(decodeTable(encodeTable(table).value.bytes)).toEqual(table);
  }
  for (const x of ['numbr', 'a<a', 'a<']) expect(readOptions.safeParse({ types: { x } }).success).toBe(false);
});

test('Dates become days, are imputed to the day and are shown as dates', () => {
  const table = fromRows([{ day: new Date('1970-01-03') }, { day: null }]);
  const [day] = fillTable(table, [{ name: 'day', values: Float64Array.of(3.6) }]).columns;
  expect(day).toMatchObject({ format: 'date', values: Float64Array.of(2, 4) });
  expect(displayColumn(day, 2)).toEqual(['1970-01-03', '1970-01-05']);
});

test('a result table reads back as it was written', async () => {
  const text = fc.oneof(fc.string(), fc.constantFrom('a', 'A', 'NA', '007', '1,234', '2024-03-09', 'Total', '=1'));
  const orGap = (values: fc.Arbitrary<number>) => fc.option(values, { nil: Number.NaN });
  const row = fc.record({
    number: fc.double().map((value) => value + 0),
    date: orGap(fc.integer({ min: -1e6, max: 4e6 })),
    time: orGap(fc.integer({ min: -4e12, max: 4e12 }).map((time) => time / DAY_MILLISECONDS)),
    text: fc.option(text),
    grade: fc.integer({ min: -1, max: 2 }),
  });
  const property = fc.asyncProperty(fc.array(row), async (rows) => {
    const table = makeTable([
      numberColumn(
        'number',
        rows.map(({ number }) => number),
      ),
      dateColumn(
        'date',
        Float64Array.from(rows, ({ date }) => date),
        'date',
      ),
      dateColumn(
        'time',
        Float64Array.from(rows, ({ time }) => time),
        'datetime',
      ),
      factorColumn(
        'text',
        rows.map(({ text }) => text),
      ),
      {
        type: 'factor',
        name: 'grade',
        ordered: true,
        levels: ['z', 'NA', 'Z<'],
        codes: Int32Array.from(rows, ({ grade }) => grade),
      },
    ]);
    const entry = { name: 't', file: 't.csv', rows: rows.length, columns: table.columns.map(columnEntry) };
    expect(await parseResultTable(entry, csvChunks(new FormulaGuard(true).table(table)), 't.csv')).toEqual(table);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvChunks } from '../../../../shared/table/csv/write.js';
import { parseTable } from '../../../../shared/table/read.js';
import { toRows } from '../../../../shared/table/records.js';
import { joinStack, type TableStack } from '../../../../shared/table/stack.js';
import { factorColumn, makeTable, numberColumn, type Table } from '../../../../shared/table/table.js';

const written = (table: Table | TableStack) => Buffer.concat([...csvChunks(table)]).toString();
const numbers = fc
  .oneof(
    fc.double(),
    fc.tuple(fc.integer(), fc.nat(9)).map(([digits, places]) => digits / 10 ** places),
  )
  .map((value) => value + 0);

test('writes gaps, infinities and quotes as R reads them', () => {
  const table = makeTable([
    numberColumn('x', [0.1 + 0.2, Number.NaN, -Infinity, -0.05, 1e21]),
    factorColumn('a, b', ['plain', null, 'NA', 'say "no"', ' é']),
  ]);
  expect(written(table)).toBe(
    'x,"a, b"\n0.30000000000000004,plain\nNA,NA\n-Inf,"NA"\n-0.05,"say ""no"""\n1e+21," é"\n',
  );
});

test('a table without rows is its header', () => {
  expect(written(makeTable([numberColumn('x', [])]))).toBe('x\n');
});

test('numbers have their shortest spelling', () => {
  const lists = fc.array(numbers.filter(Number.isFinite), { minLength: 50, maxLength: 50 });
  fc.assert(
    fc.property(lists, (values) => written(makeTable([numberColumn('x', values)])) === `x\n${values.join('\n')}\n`),
    { seed: 1, numRuns: 400 },
  );
});

test('what is written reads back the same', async () => {
  const awkward = fc.constantFrom(...'",;\t\r\n .0aé😀\u00a0\ufeff', 'NA', 'null', '__proto__');
  const text = fc.string({ unit: awkward, minLength: 1, maxLength: 4 });
  const rows = fc.array(fc.tuple(numbers, fc.option(text)), { maxLength: 20 });
  await fc.assert(
    fc.asyncProperty(text, rows, async (name, cells) => {
      const table = makeTable([
        factorColumn(name, ['bare', ...cells.map(([, level]) => level)]),
        numberColumn('x', [1, ...cells.map(([value]) => value)]),
      ]);
      expect(await parseTable(csvChunks(table), 'd.csv', { types: { [name]: 'factor' } })).toEqual(table);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('a stack is written as its parts joined, in chunks with their own buffers', async () => {
  const part = (index: number) => {
    const length = [30_000, 20_000, 0, 40_000][index];
    const values = Array.from({ length }, (_, row) => (row % 5 ? Math.sin(row) : (row * index) / 8));
    const levels = values.map((_, row) => ['a', 'b', null][(row + index) % 3]);
    return makeTable([numberColumn('x', values), { ...factorColumn('f', levels), levels: ['a', 'b'] }]);
  };
  const stack = { partCount: 4, part };
  const chunks = [...csvChunks(stack)];
  expect(chunks.length).toBeGreaterThan(2);
  expect(new Set(chunks.map((chunk) => chunk.buffer)).size).toBe(chunks.length);
  expect(JSON.stringify(toRows(await parseTable(chunks, 'd.csv')))).toBe(JSON.stringify(toRows(joinStack(stack))));
});

test('long cells are copied whole, even those larger than a chunk', () => {
  const cells = [
    ...Array.from({ length: 8 }, (_, i) => ['a'.repeat(i + 1), `${i}`.repeat(0x7fef)]).flat(),
    'é'.repeat(2e6),
  ];
  expect(written(makeTable([factorColumn('x', cells)])) === `x\n${cells.join('\n')}\n`).toBe(true);
});

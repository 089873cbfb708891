import { expect, test } from 'vitest';
import { parseTable } from '../../../../shared/table/read.js';

const [ROWS, WIDTH] = [150, 1000];
const cellOf = (row: number, column: number) => ((row + column) % 7 === 0 ? Number.NaN : row * WIDTH + column + 0.5);
const lineOf = (cell: (column: number) => string | number) => Array.from({ length: WIDTH }, (_, j) => cell(j)).join();
const lines = Array.from({ length: ROWS }, (_, row) => lineOf((column) => cellOf(row, column) || ''));
const bytes = Buffer.from([lineOf((column) => `c${column}`), ...lines].join('\n'));

test.each([0, 0.4, 1, 5])(
  'a wide file reads the same when its size is given as %f times the true one',
  async (times) => {
    const { columns } = await parseTable([bytes], 'wide.csv', {}, undefined, { size: times * bytes.length });
    for (const column of [0, 501, WIDTH - 1]) {
      expect((columns[column] as any).values).toEqual(Float64Array.from(lines, (_, row) => cellOf(row, column)));
    }
  },
);

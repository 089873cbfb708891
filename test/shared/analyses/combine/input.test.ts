import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { combine } from '../../../../shared/analyses/combine/index.js';
import { InputError } from '../../../../shared/errors.js';
import { parseTable } from '../../../../shared/table/read.js';
import { toRows } from '../../../../shared/table/records.js';
import { lacuna, scratchFolder } from '../../../support/command.js';
import { runInline } from '../../../support/inline.js';

const HEAD = 'study,df,a,b,value';

async function pooled(lines: string, options = {}) {
  const table = await parseTable([Buffer.from(`${lines.replaceAll(' ', '\n')}\n`)], 'data.csv');
  const { tables, warnings } = await runInline(combine, table, options);
  const rows: any[] = toRows(tables.covariance);
  return {
    rows,
    warnings: warnings.join('\n'),
    cell: (a: string, b: string) => rows.find((it) => it.a === a && it.b === b),
  };
}

test('square files in any order give what the long table gives', async () => {
  const folder = scratchFolder({
    'long.csv': `${HEAD}\n1,30,x,x,2\n1,30,y,x,0.5\n1,30,x,y,0.5\n1,30,y,y,1\n2,60,z,z,3\n2,60,z,y,-1\n2,60,y,y,1.5\n`,
    'one.csv': ',x,y\ny,0.5,1\nx,2,0.5\n',
    'two.csv': 'name,z,y\nz,3,\ny,-1,1.5\n',
    'job.yaml': 'analysis: combine\ndata: one.csv\noptions: { matrices: two.csv, df: { data: 30, two.csv: 60 } }\n',
  });
  const at = (name: string) => join(folder, name);
  const written = async (out: string, ...words: string[]) => {
    const { status, stderr } = await lacuna(...words, '--out', at(out));
    expect(status, stderr).toBe(0);
    return readFileSync(at(`${out}/covariance.csv`), 'utf8');
  };
  const long = await written('a', 'combine', at('long.csv'));
  expect(await written('b', 'combine', at('one.csv'), '--matrices', at('two.csv'), '--df', '30,60')).toBe(long);
  expect(await written('c', 'run', at('job.yaml'))).toBe(long);
}, 60_000);

test('raw rows are centred within studies, and rows with scattered gaps are dropped', async () => {
  const raw = 'site,x,y,z p,1,2, p,2,1, p,3,6, p,9,, q,10,,1 q,14,,2 q,12,,6';
  const { cell, warnings } = await pooled(raw, { study: 'site' });
  expect(cell('x', 'x').estimate).toBeCloseTo((1 + 4) / 2, 6);
  expect(cell('x', 'y').estimate).toBeCloseTo(2 * 2.5, 5);
  expect(cell('y', 'z')).toMatchObject({ se: null, studies: 0, identified: 'false' });
  expect(warnings).toContain('Study "p" loses 1 of its 4 rows to gaps in "y"');
});

test('correlations keep a unit diagonal, which may be left out', async () => {
  const cells = `${HEAD} s,100,x,y,0.6 t,25,y,z,0.5`;
  const given = await pooled(`${cells} s,100,x,x,1 s,100,y,y,1 t,25,y,y,1 t,25,z,z,1`);
  expect(given.cell('y', 'y')).toMatchObject({ estimate: 1, se: 0 });
  expect(given.cell('x', 'y').se).toBeCloseTo((1 - 0.36) / 10, 6);
  expect(given.cell('x', 'z').estimate).toBeCloseTo(0.3, 5);
  expect((await pooled(cells, { correlations: true })).rows).toEqual(given.rows);
});

test('variables sort by name, with digits as numbers', async () => {
  const { rows } = await pooled(`${HEAD} s,9,t10,t10,2 s,9,t2,t2,2 s,9,t10,t2,1`);
  expect(rows.map(({ b }) => b)).toEqual(['t2', 't10', 't10']);
});

test.each([
  ['v,x,y x,1,0.33 y,0.34,1', { df: 20 }, 'differ by rounding'],
  ['v,x,y,z x,1,, y,0.71,1, z,0.71,0,1', { df: 20 }, 'Negative eigenvalues of study "data"'],
  ['v,x,y x,1,2 y,2,4', { df: 1 }, 'singular matrix of study "data"'],
  ['v,x,y x,1,1 y,1,4', {}, 'No df was given'],
  [`${HEAD} s,9,x,x,2 t,9,y,y,3`, {}, 'No study links these 2 groups of variables: ("x"), ("y")'],
  [`${HEAD} s,9,x,x,2 t,9,x,x,1 t,9,y,y,1 t,9,x,y,0.2`, {}, 'Every variance is 1 in study "t"'],
])('%s is pooled with a warning', async (lines, options, words) => {
  const { rows, warnings } = await pooled(lines, options);
  expect(warnings).toContain(words);
  expect(rows.every(({ estimate }) => Number.isFinite(estimate))).toBe(true);
});

const XY = `${HEAD} s,9,x,x,1 s,9,y,y,1`;

test.each([
  [`${XY} s,9,x,y,0.3 s,9,y,x,0.4`, {}, /study "s": the matrix is asymmetric/],
  [`${XY} s,9,x,y,1.5`, {}, /study "s": the matrix is indefinite/],
  [`${XY} s,9,z,z,1 s,9,x,y,0.9 s,9,x,z,0.9 s,9,y,z,-0.9`, {}, /study "s": the matrix is indefinite/],
  [XY, {}, /study "s": the matrix lacks the cell \("x", "y"\)/],
  [`${XY} s,9,x,y,0.3 s,9,x,y,0.3`, {}, /study "s": the cell \("x", "y"\) is given twice, in rows 3 and 4/],
  [`${XY} s,8,x,y,0.3`, {}, /study "s": df is 9 in row 1 but 8 in row 3/],
  [`${HEAD} s,0,x,x,1`, {}, /study "s": df is 0/],
  [`${HEAD} s,9,x,x,0`, {}, /study "s": the variance of "x" is 0/],
  [`${HEAD} s,9,x,x,2 t,,x,x,2`, {}, /study "t": it has no df/],
  [`${XY} s,9,x,y,0.3`, { df: { ss: 4 } }, /df: no study "ss"/],
  [`${XY} s,9,x,y,0.3`, { lambda: [0.1, 0.2] }, /there is only one/],
  [`${XY} s,9,x,y,0.3`, { structure: 'factor' }, /needs 3 variables/],
  [`${XY} s,9,x,y,0.3`, { structure: 'ar1', lambda: 1 }, /takes no penalty/],
  ['study,df,a,b,cov s,9,x,x,1', {}, /needs the column "value"/],
  ['v,x,y x,1,0 w,0,1', {}, /study "data": the row "w" has no column/],
])('%s is refused', async (lines, options, words) => {
  const error = await pooled(lines, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(words);
});

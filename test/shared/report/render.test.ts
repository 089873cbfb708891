import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import type { Figure } from '../../../shared/analyses/figure.js';
import { renderReport } from '../../../shared/report/render.js';
import { factorColumn, makeTable, numberColumn, type Table } from '../../../shared/table/table.js';

const times = <Item>(length: number, make: (i: number) => Item) => Array.from({ length }, (_, i) => make(i));
const titled = { title: 'title', caption: 'caption' };
const small = makeTable([numberColumn('x', [1, 2])]);

function report(figures: Figure[], table: Table = small, text = 'text', headline = ['pooled']) {
  const entry = (name: string) => ({ name, file: `${name}.csv`, rows: table.rowCount, columns: [] });
  const manifest = {
    formatVersion: 1,
    engineVersion: '1',
    job: { analysis: 'mice', data: text, seed: 1, options: { model: text, methods: { [text]: text } } },
    data: { hash: 'abc', rows: 2, columns: 1 },
    warnings: [text],
    tables: [entry('imputed'), entry('pooled')],
    headline,
    files: [],
  };
  return renderReport({ manifest, tables: { pooled: table, imputed: { partCount: 1, part: () => table } }, figures });
}

function figuresOf(text: string, count: number, value: (i: number) => number): Figure[] {
  const shares = times(count, () => 1 / count);
  const rows = times(count, (i) => ({ label: text, estimate: value(i), lower: value(i) - 1, upper: value(i) + 1 }));
  const series = times(count, (i) => times(count, (j) => value(i + j)));
  const bins = [{ levels: times(count, () => text) }, { edges: [0, 1, 2] }];
  return [
    { kind: 'intervals', title: text, caption: text, reference: 0, rows },
    {
      kind: 'lines',
      ...titled,
      xLabel: text,
      x: times(count, (i) => i),
      panels: times(count, () => ({ title: text, yLabel: text, series })),
    },
    {
      kind: 'distributions',
      ...titled,
      panels: times(count, (i) => {
        const some = i % 2 ? shares.slice(0, 2) : shares;
        return { title: text, bins: bins[i % 2], observed: some, imputed: some };
      }),
    },
  ];
}

test('warnings come first, then headline tables, figures, other tables and the job', () => {
  const page = report(figuresOf('x', 2, Math.sin));
  const { document } = parseHTML(page);
  const all = (selector: string) => [...document.querySelectorAll(selector)];
  expect(all('h2').map((each) => each.textContent)).toEqual(['1 warning', 'Results', 'Figures', 'Other tables', 'Job']);
  expect(all('[href], [src]').map((each) => each.getAttribute('href'))).toEqual(['pooled.csv', 'imputed.csv']);
  expect(all('svg')).toHaveLength(6);
  expect(page).not.toMatch(/<script|url\(|@import|Showing/);
  expect(report(figuresOf('x', 2, Math.sin))).toBe(page);
});

test("users' text stays text", () => {
  const text = `"><u>&lt;'`;
  const page = report(figuresOf(text, 2, Math.sin), makeTable([factorColumn(text, [text])]), text);
  const { document } = parseHTML(page);
  expect(page).not.toContain('<u>');
  for (const selector of ['li', 'th', 'td', 'figure h3', 'svg text']) {
    expect([...document.querySelectorAll(selector)].map((each) => each.textContent)).toContain(text);
  }
});

test('a huge result gives a small report that says what it leaves out', () => {
  const wide = makeTable(times(300, (j) => numberColumn(`x${j}`, times(1000, Math.sin))));
  const page = report(figuresOf('x', 200, Math.sin), wide);
  expect(page.length).toBeLessThan(1_200_000);
  expect(page).toContain('the first 100 of 1,000 rows and the first 30 of 300 columns');
  expect(page).toContain('the first 60 of 200 estimates');
  expect(page).toContain('the first 24 of 200 panels and the first 20 of 200 curves and');
  expect(page).toContain('the 8 commonest of 200 levels');
});

test('intervals of very different sizes get their own scales', () => {
  const rows = [100, 0.01].map((size) => ({ label: 'x', estimate: 2 * size, lower: size, upper: 3 * size }));
  const page = report([{ kind: 'intervals', ...titled, reference: 0, rows }]);
  expect(page).toContain('each row on its own scale');
  expect(page).toContain('>0.03</text>');
});

test.each([
  [0, 1],
  [1, 1],
  [3, 0],
  [3, Number.NaN],
  [3, Infinity],
])('%d values of %d draw nothing broken', (count, value) => {
  expect(report(figuresOf('x', count, () => value))).not.toMatch(/NaN|Infinity|undefined|⚠/);
});

test('a long second headline table follows the figures, in full', () => {
  const page = report(figuresOf('x', 2, Math.sin), makeTable([numberColumn('x', times(30, Number))]), 'text', [
    'pooled',
    'imputed',
  ]);
  const places = ['pooled.csv', '<svg', 'imputed.csv'].map((text) => page.indexOf(text));
  expect(places).toEqual(places.toSorted((a, b) => a - b));
  expect(parseHTML(page).document.querySelectorAll('tbody tr')).toHaveLength(60);
});

test('a wide row is folded, and loses no cell', () => {
  const { document } = parseHTML(report([], makeTable(times(15, (j) => numberColumn(`x${j}`, [j])))));
  const rows = [...document.querySelector('section')!.querySelectorAll('tbody tr')];
  expect(rows.map((row) => [...row.children].map((cell) => Number(cell.textContent)))).toEqual([
    times(8, Number),
    times(7, (j) => j + 8),
  ]);
});

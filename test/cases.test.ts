import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadAnalysis } from '../shared/analyses/registry.js';
import { readTable } from '../shared/table/read.js';
import { toRows } from '../shared/table/records.js';
import { lacuna, scratchFolder } from './support/command.js';
import { runInline } from './support/inline.js';

const cases = readdirSync('test/cases', { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => ({ name, ...JSON.parse(readFileSync(join('test/cases', name, 'expect.json'), 'utf8')) }));

function expectCell(got: unknown, want: any, { rel = 0, abs = 0 }, place: string) {
  if (typeof want === 'string') return expect(String(got), place).toBe(want);
  const slack = abs + rel * Math.abs(want);
  const { min, max } = typeof want === 'object' ? want : { min: want - slack, max: want + slack };
  expect(got, place).toBeGreaterThanOrEqual(min);
  expect(got, place).toBeLessThanOrEqual(max);
}

function expectTable(rows: Record<string, unknown>[], check: any) {
  const { key = [], rows: wanted = [], filled = [] } = check;
  const count = check.complete ? wanted.length : check.count;
  if (count !== undefined) expect(rows.length, check.table).toBe(count);
  for (const column of filled) expect(rows.map((row) => row[column] ?? null)).not.toContain(null);
  const labelOf = (row: any, index: number) => {
    const parts = key.map((column: string) => String(row[column]));
    return key.length === 0 ? `row ${index + 1}` : (check.unordered ? parts.sort() : parts).join(' / ');
  };
  const byLabel = new Map(rows.map((row, index) => [labelOf(row, index), row]));
  for (const [index, want] of wanted.entries()) {
    const place = `${check.table}, ${labelOf(want, index)}`;
    const got = byLabel.get(labelOf(want, index));
    expect(got, place).toBeDefined();
    for (const column of Object.keys(want).filter((name) => !key.includes(name))) {
      expectCell(got![column], want[column], check, `${place}, ${column}`);
    }
  }
}

test.for(cases)('$name agrees with $source', async ({ name, refused, warns = [], checks }) => {
  const path = join('test/cases', name, 'job.json');
  if (refused) {
    const { status, stderr } = await lacuna('run', path, '--out', scratchFolder());
    expect(status, stderr).toBe(2);
    for (const word of refused) expect(stderr).toContain(word);
    return;
  }
  const { analysis, data, options, seed } = JSON.parse(readFileSync(path, 'utf8'));
  const table = await readTable(join('test/cases', name, data));
  const { tables, warnings } = await runInline(await loadAnalysis(analysis), table, options, seed);
  for (const word of warns) expect(warnings.join('\n')).toContain(word);
  for (const check of checks) expectTable(toRows(tables[check.table]), check);
});

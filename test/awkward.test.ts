/** Every registered analysis works on awkward data, or refuses it by name. */
import { describe, expect, test } from 'vitest';
import type { Analysis } from '../shared/analyses/define.js';
import { type AnalysisName, loadAnalysis, registry } from '../shared/analyses/registry.js';
import { InputError } from '../shared/errors.js';
import { sequence } from '../shared/numerics/vector.js';
import { renderReport } from '../shared/report/render.js';
import { type Column, cellAt, columnNamed, gapCount, isGap, type Table, takeRows } from '../shared/table/table.js';
import { quote } from '../shared/wording.js';
import { type AwkwardJob, jobs } from './support/awkward/jobs.js';
import { type Kind, kinds, ODD_NAMES, ordinary, renamed, unused } from './support/awkward/tables.js';
import { runInline } from './support/inline.js';
import { applyModel, train } from './support/saved-models.js';

type Result = Awaited<ReturnType<typeof run>>;

const firstRows = (table: Table) => takeRows(table, sequence(Math.min(12, table.rowCount)));

/** The warnings are of both steps, less the one that repeats which columns were set aside. */
async function saveAndApply(name: string, table: Table, options: object) {
  const saved = await train(name, table, options, new Map([['new', firstRows(table)]]));
  const applied = await applyModel(saved.model, name === 'cv' ? firstRows(table) : table);
  const own = applied.warnings.filter((warning) => !warning.startsWith('The model does not fill'));
  return { ...applied, warnings: [...new Set([...saved.warnings, ...own])] };
}

async function run(analysis: Analysis, job: AwkwardJob, { table, target = 'y' }: Kind, more = {}) {
  const options = { ...job.options(target), ...(job.without && { exclude: job.without(table) }), ...more };
  if (job.savedBy) return { ...(await saveAndApply(job.savedBy, table, options)), options };
  const result = await runInline(
    analysis,
    job.prepare?.(table) ?? table,
    options,
    1,
    new Map([['new', firstRows(table)]]),
  );
  return { ...result, options };
}

function reportOf({ tables, figures, warnings, headline = [], options }: Result): string {
  const entries = Object.entries(tables).map(([name, { rowCount, columns }]) => ({
    name,
    file: `${name}.csv`,
    rows: rowCount,
    columns,
  }));
  const job = { analysis: 'any', data: 'data.csv', options, seed: 1 };
  const manifest: any = {
    job,
    data: { hash: '', rows: 1, columns: 1 },
    engineVersion: '1',
    warnings,
    headline,
    tables: entries,
    files: [],
  };
  return renderReport({ manifest, tables, figures });
}

/** The result's own columns that hold a gap or an infinity. */
function unfinished({ tables }: Result): string[] {
  return Object.entries(tables)
    .filter(([name]) => name !== 'completed' && name !== 'imputed')
    .flatMap(([name, { columns }]) =>
      columns
        .filter((column) => column.type === 'number' && !column.values.every(Number.isFinite))
        .map((column) => `${name}.${column.name}`),
    );
}

const cellsOf = (column: Column, rows: number) => Array.from({ length: rows }, (_, row) => cellAt(column, row));

function expectCompleted(given: Table, completed: Table, { warnings }: Result): void {
  const names = given.columns.map(({ name }) => name);
  expect(completed.columns.map(({ name }) => name).filter((name) => names.includes(name))).toEqual(names);
  expect(completed.rowCount).toBe(given.rowCount * (completed.columns[0].name === '.imp' ? 2 : 1));
  for (const column of given.columns) {
    const filled = columnNamed(completed, column.name, 'completed');
    const changed = cellsOf(filled, completed.rowCount).filter((cell, place) => {
      const row = place % given.rowCount;
      return isGap(column, row) ? cell === Infinity || cell === -Infinity : cell !== cellAt(column, row);
    });
    expect(changed, column.name).toEqual([]);
    if (gapCount(filled) === 0) continue;
    const warning = warnings.find((each) => each.startsWith('Set aside') && each.includes(quote(column.name)));
    expect(warning, column.name).toMatch(/no value is observed|identifier/);
  }
}

/** A table of predictions keeps the rows, and the columns that are not predictors. */
function expectCarried({ table, target = 'y', setAside }: Kind, { tables, warnings, options }: Result): void {
  for (const name of [Reflect.get(options, 'target') ?? target, ...(setAside ? [setAside] : [])]) {
    if (warnings.some((warning) => warning.includes(`has its own ${quote(name)}`))) continue;
    expect(columnNamed(tables.predictions, name, 'predictions')).toEqual(columnNamed(firstRows(table), name, 'data'));
  }
}

function expectSound(job: AwkwardJob, kind: Kind, result: Result, usual: Result): void {
  if (result.warnings.every((warning) => usual.warnings.includes(warning))) {
    expect(unfinished(result).filter((name) => !unfinished(usual).includes(name))).toEqual([]);
  }
  expect(result.warnings.join('\n')).not.toMatch(/NaN|undefined|\[object/);
  if (job.completed) expectCompleted(kind.table, result.tables[job.completed], result);
  if (kind.setAside && !job.without?.(kind.table).includes(kind.setAside)) {
    const naming = result.warnings.filter((warning) => warning.includes(quote(kind.setAside!)));
    const words = (kind === kinds['a constant column'] && job.constantWords) || (job.setAsideWords ?? 'Set aside');
    expect(naming.filter((warning) => warning.startsWith(words))).toHaveLength(1);
    if (naming[0].includes('identifier')) expect(naming).toHaveLength(1);
  }
  if (result.tables.predictions) expectCarried(kind, result);
  expect(reportOf(result).match(/(<odd>|NaN|undefined|\[object).{0,60}/)?.[0]).toBeUndefined();
}

describe.each(Object.keys(registry) as AnalysisName[])('%s', async (name) => {
  const analysis = await loadAnalysis(name);

  describe.each(jobs[name])('$label', async (job) => {
    let cached: Promise<Result> | undefined;
    const usual = () => (cached ??= run(analysis, job, { table: ordinary }));

    async function check(kind: Kind): Promise<void> {
      const result = await run(analysis, job, kind).catch((error: Error) => error);
      if (!(result instanceof Error)) return expectSound(job, kind, result, await usual());
      const foreseen = [kind.refusal, job.refusal].some((words) => words?.test(result.message));
      if (!(result instanceof InputError && foreseen)) throw result;
    }

    test.each(Object.entries(kinds))('%s', (_, kind) => check(kind));

    test('odd column names', async () => {
      for (const [place, target] of ODD_NAMES.entries()) {
        await check(renamed(target, ...[1, 2].map((step) => ODD_NAMES[(place + step) % ODD_NAMES.length])));
      }
    });

    test("the names of the result's own columns", async () => {
      const own = new Set(
        Object.values((await usual()).tables).flatMap(({ columns }) => columns.map(({ name }) => name)),
      );
      for (const { name } of ordinary.columns) own.delete(name);
      const names = [...own];
      // Three at a time, but a name that can be refused or replaced goes alone, so that it hides no other.
      const alone = names.filter((name) => /^\.|^prediction$|_missing$/.test(name));
      const rest = names.filter((name) => !alone.includes(name));
      for (const name of alone) await check({ ...renamed(name), refusal: /column "[^"]+": .*rename/ });
      for (let first = 0; first < rest.length; first += 3) await check(renamed(...rest.slice(first, first + 3)));
    });

    if (job.completed) {
      test.each(unused)('an unused column (%s) changes no imputation', async (_, table, options) => {
        const { tables } = await run(analysis, job, { table }, options);
        const kept = tables[job.completed!].columns.filter((column) => column.name !== 'odd');
        expect(kept).toEqual((await usual()).tables[job.completed!].columns);
      });
    }
  });
});

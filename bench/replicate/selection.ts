/** Variable selection under gaps, beside clustering a table that was imputed first, and beside the true parameters. */
import { loadAnalysis } from '../../shared/analyses/registry.js';
import { adjustedRand } from '../../shared/methods/adjusted-rand.js';
import { Random } from '../../shared/numerics/random.js';
import { mean, variance } from '../../shared/numerics/vector.js';
import { toRows } from '../../shared/table/records.js';
import { columnNamed, gapRows, makeTable, type NumberColumn, type Table } from '../../shared/table/table.js';
import { runInline } from '../../test/support/inline.js';
import {
  classifyByTruth,
  DESIGN_1,
  DESIGN_2,
  type Design,
  type Sample,
  sampleTable,
  simulate,
  trueRoles,
  withGaps,
} from '../../test/support/sruw.js';
import { percent, repeat, resultRows, type Study } from './study.js';

const ROWS = 2000;
const GAP_PERCENTS = [5, 10, 20, 30, 50];
const JOB = { k: [3, 4, 5], models: ['VVI'], truth: 'group' };

interface Scenario {
  readonly design: Design;
  readonly mask: 'mar' | 'mnar';
  readonly share: number;
}

interface Outcome {
  readonly ari: number;
  readonly ceiling: number;
  readonly baseline: number;
  readonly error: number;
  readonly baselineError: number;
  readonly rightK: boolean;
  readonly rightS: boolean;
}

const numbersOf = (table: Table, name: string): Float64Array =>
  (columnNamed(table, name, 'study') as NumberColumn).values;

/** The root mean square error over all gaps, in standard deviations of each gap's column. */
function imputationError(complete: Sample, gappy: Sample, completed: Table): number {
  const squares = complete.columns.flatMap(({ name, values }, j) => {
    const [filled, scale] = [numbersOf(completed, name), variance(values)];
    return Array.from(gapRows(gappy.columns[j]), (row) => (filled[row] - values[row]) ** 2 / scale);
  });
  return Math.sqrt(mean(squares));
}

async function replicate({ design, mask, share }: Scenario, index: number): Promise<Outcome> {
  const complete = simulate(design, ROWS, new Random(1, 'selection', index));
  const gappy = withGaps(complete, mask, share, new Random(1, 'selection', index, mask, share));
  const table = sampleTable(gappy);
  const { tables } = await runInline(
    await loadAnalysis('mixture'),
    table,
    { ...JOB, select: true, mechanism: 'mnarz' },
    index,
  );
  const [summary] = toRows(tables.summary);
  const chosen = new Set(toRows(tables.roles).flatMap(({ column, role }) => (role === 'S' ? [column] : [])));

  const imputed = await runInline(await loadAnalysis('impute'), makeTable(gappy.columns), { method: 'em' }, index);
  const filled = sampleTable({ ...gappy, columns: imputed.tables.completed.columns as NumberColumn[] });
  const [baseline] = await resultRows('mixture', filled, JOB, index, 'summary');
  return {
    ari: Number(summary.ari),
    ceiling: adjustedRand(classifyByTruth(design, gappy), gappy.labels),
    baseline: Number(baseline.ari),
    error: imputationError(complete, gappy, tables.completed),
    baselineError: imputationError(complete, gappy, filled),
    rightK: summary.k === design.means.length,
    rightS: trueRoles(design).every((role, j) => (role === 'S') === chosen.has(gappy.columns[j].name)),
  };
}

async function summarise(scenario: Scenario, replications: number): Promise<Record<string, string>> {
  const results = await repeat(replications, (index) => replicate(scenario, index));
  const average = (field: keyof Outcome): string => mean(results.map((result) => Number(result[field]))).toFixed(3);
  return {
    ARI: average('ari'),
    ceiling: average('ceiling'),
    'ARI, imputed first': average('baseline'),
    error: average('error'),
    'error, imputed first': average('baselineError'),
    'k right %': percent(results, ({ rightK }) => rightK).toFixed(0),
    'S right %': percent(results, ({ rightS }) => rightS).toFixed(0),
  };
}

export const study: Study = async (replications = 20) => {
  const rows: Record<string, string | number>[] = [];
  for (const [place, design] of [DESIGN_1, DESIGN_2].entries()) {
    for (const mask of ['mar', 'mnar'] as const) {
      for (const gaps of GAP_PERCENTS) {
        const measures = await summarise({ design, mask, share: gaps / 100 }, replications);
        const row = { design: place + 1, mask: mask.toUpperCase(), 'gaps %': gaps, ...measures };
        if (rows.length === 0) console.error(Object.keys(row).join(' | '));
        console.error(Object.values(row).join(' | '));
        rows.push(row);
      }
    }
  }
  return { rows };
};

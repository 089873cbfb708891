/** `npx tsx bench/pc-large.ts [VARIABLES]`: the time and peak memory of `pc` on 1,000 rows from a sparse random DAG. */
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { csvChunks } from '../shared/table/csv/write.js';
import { makeTable } from '../shared/table/table.js';
import { linearDagColumns } from '../test/support/linear-dag.js';
import { measure } from './measure.js';

const variables = Number(process.argv[2] ?? 10_000);
const folder = mkdtempSync(join(tmpdir(), 'lacuna-bench-'));
try {
  const data = join(folder, 'data.csv');
  const columns = linearDagColumns(1000, variables, 4).map((column) => ({
    ...column,
    values: column.values.map((value) => Math.round(value * 1e4) / 1e4),
  }));
  await writeFile(data, csvChunks(makeTable(columns)));
  const flags = ['--alpha', '0.01', '--threads', '2', '--out', join(folder, 'result')];
  const { seconds, peakMegabytes, output } = measure([process.execPath, 'dist/lacuna.js', 'pc', data, ...flags]);
  console.log(
    `${output}\n${variables} variables: ${seconds.toFixed(1)} s, peak ${peakMegabytes?.toFixed(0) ?? '?'} MB`,
  );
} finally {
  rmSync(folder, { recursive: true });
}

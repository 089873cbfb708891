/** Times the built library's CSV reader on a large file and on a tenth of it. `npm run bench:read -- [megabytes]` */
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { measure } from './measure.js';

const NUMBER_COLUMNS = 18;
const BLOCK_ROWS = 20_000;
const SITES = ['north', 'south', 'east', '"west, upper"', 'Zürich'];
const READER = `
  const { readTable } = await import(${JSON.stringify(new URL('../dist/index.js', import.meta.url))});
  const [start, before] = [performance.now(), process.cpuUsage()];
  const { columns } = await readTable(process.argv[1]);
  const { user, system } = process.cpuUsage(before);
  const bytes = columns.reduce((sum, column) => sum + (column.values ?? column.codes).byteLength, 0);
  console.log((performance.now() - start) / 1e3, (user + system) / 1e6, bytes / 1e6);`;

/** Rows of a whole number, a factor and signed decimals, a tenth of which are gaps. */
function block(): string {
  let state = 1;
  const uniform = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  const cell = (): string => (uniform() < 0.1 ? 'NA' : (200 * uniform() - 100).toFixed(4));
  const row = (index: number): string =>
    `${index},${SITES[Math.floor(uniform() * SITES.length)]},${Array.from({ length: NUMBER_COLUMNS }, cell).join()}\n`;
  return Array.from({ length: BLOCK_ROWS }, (_, index) => row(index)).join('');
}

function timeReading(path: string, rows: string, blocks: number): Record<string, number> {
  writeFileSync(path, `id,site,${Array.from({ length: NUMBER_COLUMNS }, (_, index) => `x${index + 1}`).join()}\n`);
  for (let written = 0; written < blocks; written++) appendFileSync(path, rows);
  const megabytes = statSync(path).size / 1e6;
  const { output, peakMegabytes = Number.NaN } = measure([process.execPath, '--input-type=module', '-e', READER, path]);
  const [seconds, cpuSeconds, columns] = output.split(' ').map(Number);
  return {
    'file MB': Math.round(megabytes),
    seconds: Number(seconds.toFixed(2)),
    'MB/s': Math.round(megabytes / seconds),
    'MB/CPU s': Math.round(megabytes / cpuSeconds),
    'columns MB': Math.round(columns),
    'peak MB': Math.round(peakMegabytes),
  };
}

const folder = mkdtempSync(join(tmpdir(), 'lacuna-read-'));
try {
  const rows = block();
  const tenth = Math.ceil((Number(process.argv[2] ?? 500) * 1e5) / rows.length);
  console.table([tenth, 10 * tenth].map((blocks) => timeReading(join(folder, 'table.csv'), rows, blocks)));
} finally {
  rmSync(folder, { recursive: true });
}

/** `npx tsx bench/embed-large.ts [ROWS COLUMNS]`: the time and peak memory of corrected PCA, from a CSV file. */
import { appendFileSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '../shared/numerics/random.js';
import { measure } from './measure.js';

const [rows, columns] = [Number(process.argv[2] ?? 650), Number(process.argv[3] ?? 40_000)];
const GROUPS = 3;

/** Three groups, in rows of which 30% to 100% of the cells are observed. */
function writeData(path: string): void {
  const random = new Random(1);
  const means = Array.from({ length: GROUPS }, () =>
    Float64Array.from({ length: columns }, () => 3 + random.uniform()),
  );
  appendFileSync(path, `group,${Array.from({ length: columns }, (_, column) => `g${column + 1}`).join(',')}\n`);
  for (let row = 0; row < rows; row++) {
    const share = 0.3 + 0.7 * random.uniform();
    const cells = Array.from(means[row % GROUPS], (mean) =>
      random.uniform() < share ? Math.round(1e4 * (mean + 2 * random.normal())) / 1e4 : '',
    );
    appendFileSync(path, `${row % GROUPS},${cells.join(',')}\n`);
  }
}

const folder = mkdtempSync(join(tmpdir(), 'lacuna-bench-'));
try {
  const data = join(folder, 'data.csv');
  writeData(data);
  const flags = ['--truth', 'group', '--threads', '2', '--out', join(folder, 'result')];
  const { seconds, peakMegabytes, output } = measure([process.execPath, 'dist/lacuna.js', 'embed', data, ...flags]);
  const size = `${rows} × ${columns}, ${(statSync(data).size / 2 ** 20).toFixed(0)} MB of CSV`;
  console.log(`${output}\n${size}: ${seconds.toFixed(1)} s, peak ${peakMegabytes?.toFixed(0) ?? '?'} MB`);
} finally {
  rmSync(folder, { recursive: true });
}

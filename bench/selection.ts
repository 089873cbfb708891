/** `npx tsx bench/selection.ts`: the time of `mixture --select` on 750 × 27 with four clusters, as a whole process. */
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '../shared/numerics/random.js';
import { csvChunks } from '../shared/table/csv/write.js';
import { sampleTable, simulate, WIDE_DESIGN, withGaps } from '../test/support/sruw.js';
import { measure, medianRun } from './measure.js';

const RUNS = 3;
const FLAGS = ['--select', '--k', '4', '--mechanism', 'mnarz', '--truth', 'group', '--threads', '2'];

const folder = mkdtempSync(join(tmpdir(), 'lacuna-bench-'));
try {
  const complete = simulate(WIDE_DESIGN, 750, new Random(1, 'selection'));
  for (const percent of [5, 20]) {
    const data = join(folder, 'data.csv');
    await writeFile(data, csvChunks(sampleTable(withGaps(complete, 'mnar', percent / 100, new Random(1, 'gaps')))));
    const runs = Array.from({ length: RUNS }, (_, run) =>
      measure([
        process.execPath,
        'dist/lacuna.js',
        'mixture',
        data,
        ...FLAGS,
        '--out',
        join(folder, `${percent}-${run}`),
      ]),
    );
    const { seconds, output } = medianRun(runs);
    console.log(`${output}\n${percent}% gaps: ${seconds.toFixed(2)} s, the median of ${RUNS} runs\n`);
  }
} finally {
  rmSync(folder, { recursive: true });
}

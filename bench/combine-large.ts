/** `npx tsx bench/combine-large.ts [DF]`: the time of `combine` on 1,000 variables from ten studies of 100 to 250 of them. */
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '../shared/numerics/random.js';
import { csvChunks } from '../shared/table/csv/write.js';
import { drawStudy, factorCovariance, longTable, randomSets } from '../test/support/studies.js';
import { measure } from './measure.js';

const VARIABLES = 1000;
const df = Number(process.argv[2] ?? 300);
const folder = mkdtempSync(join(tmpdir(), 'lacuna-bench-'));
try {
  const random = new Random(1);
  const truth = factorCovariance(VARIABLES, 5, random);
  const studies = randomSets(VARIABLES, 10, [100, 250], random, true).map((set) => drawStudy(truth, set, df, random));
  const data = join(folder, 'studies.csv');
  await writeFile(data, csvChunks(longTable(studies)));
  const flags = ['--threads', '2', '--out', join(folder, 'result')];
  const { seconds, peakMegabytes, output } = measure([process.execPath, 'dist/lacuna.js', 'combine', data, ...flags]);
  console.log(`${output}\ndf ${df}: ${seconds.toFixed(1)} s, peak ${peakMegabytes?.toFixed(0) ?? '?'} MB`);
} finally {
  rmSync(folder, { recursive: true });
}

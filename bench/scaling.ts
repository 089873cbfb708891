/** `npm run bench:scaling [-- PART…]`: the matrix product, start-up, and how time follows threads and rows. */
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { symmetricEigen } from '../shared/numerics/eigen.js';
import { makeMatrix } from '../shared/numerics/matrix.js';
import { crossProduct, multiply } from '../shared/numerics/product.js';
import { Random } from '../shared/numerics/random.js';
import { csvChunks } from '../shared/table/csv/write.js';
import { makeTable, numberColumn } from '../shared/table/table.js';
import { findNatsServer } from '../test/support/programs.js';
import { Rig } from './cluster-rig.js';
import { isInstalled, type Measurement, measure, measurePeer, medianRun } from './measure.js';
import { markdownTable } from './replicate/study.js';
import type { Peer } from './workloads.js';

type Rows = Record<string, string | number>[];

const SIZE = 512;
const RUNS = 15;
const NUMPY: Peer = { label: 'NumPy', language: 'Python', packages: ['numpy', 'pandas'] };
const EXAMPLE = ['mice', 'examples/airquality.csv', '--m', '20', '--model', 'Ozone ~ Wind + Temp + Solar.R'];
const SEEDS = ['1', '2', '3'];
const LONG = [
  ['cv', '--learner', 'forest', '--target', 'x0', '--folds', '10'],
  ['mice', '--m', '100', '--iterations', '20'],
];
const GROWING = [
  ['inspect'],
  ['mice', '--m', '4'],
  ['cv', '--learner', 'lasso', '--target', 'x0'],
  ['covariance'],
  ['mixture', '--k', '3', '--models', 'VVI'],
  ['embed', '--dimensions', '2'],
];

const folder = mkdtempSync(join(tmpdir(), 'lacuna-bench-'));

function lacuna(...words: string[]): Measurement {
  const out = mkdtempSync(join(folder, 'result-'));
  try {
    return measure([process.execPath, 'dist/lacuna.js', ...words, '--out', out, '--quiet']);
  } finally {
    rmSync(out, { recursive: true });
  }
}

function medianOf(run: () => Pick<Measurement, 'seconds'>): number {
  return medianRun(Array.from({ length: RUNS }, run)).seconds;
}

function timed(work: () => unknown): number {
  return medianOf(() => {
    const start = performance.now();
    work();
    return { seconds: (performance.now() - start) / 1000 };
  });
}

/** Columns that share one factor, with a tenth of the cells missing in all but the first. */
async function writeTable(rows: number, columns: number): Promise<string> {
  const random = new Random(1, rows);
  const common = random.normals(rows);
  const cell = (value: number, j: number): number =>
    j > 0 && random.uniform() < 0.1 ? Number.NaN : Math.round(1e4 * (value + random.normal())) / 1e4;
  const column = (j: number): Float64Array => common.map((value) => cell(value, j));
  const path = join(folder, `${rows}-${columns}.csv`);
  await writeFile(
    path,
    csvChunks(makeTable(Array.from({ length: columns }, (_, j) => numberColumn(`x${j}`, column(j))))),
  );
  return path;
}

async function algebra(): Promise<Rows> {
  const a = makeMatrix(SIZE, SIZE, new Random(1).normals(SIZE * SIZE));
  const symmetric = crossProduct(a);
  const ours = [timed(() => multiply(a, a)), timed(() => symmetricEigen(symmetric))];
  const theirs = isInstalled(NUMPY) ? measurePeer(NUMPY, 'algebra', 'x').output.split(' ').map(Number) : undefined;
  return Object.entries({ Lacuna: ours, ...(theirs && { NumPy: theirs }) }).map(([side, [product, eigen]]) => ({
    side,
    'product, GFLOP/s': ((2 * SIZE ** 3) / product / 1e9).toFixed(1),
    'eigenvectors, ms': (1000 * eigen).toFixed(0),
  }));
}

async function startup(): Promise<Rows> {
  const help = medianOf(() => measure([process.execPath, 'dist/lacuna.js', '--help']));
  const example = medianOf(() => lacuna(...EXAMPLE));
  return Object.entries({ help, example }).map(([command, seconds]) => ({ command, seconds: seconds.toFixed(3) }));
}

/** The three ways take turns, so that a slow spell of the machine falls on all. A new seed keeps tasks from being reused. */
async function threads(): Promise<Rows> {
  const data = await writeTable(10_000, 30);
  const results: Rows = [];
  process.env.LACUNA_NATS_SERVER = findNatsServer();
  await Rig.use(async (rig) => {
    const [{ url }] = await Promise.all([rig.coordinator(), rig.worker(), rig.worker()]);
    const ways = { '1 thread': ['--threads', '1'], '2 threads': ['--threads', '2'], '2 workers': ['--server', url] };
    for (const [analysis, ...flags] of LONG) {
      const turns = SEEDS.map((seed) =>
        Object.values(ways).map((way) => lacuna(analysis, data, ...flags, '--seed', seed, ...way)),
      );
      const seconds = Object.keys(ways).map((way, i) => [
        way,
        medianRun(turns.map((turn) => turn[i])).seconds.toFixed(1),
      ]);
      results.push({ job: `\`${[analysis, ...flags].join(' ')}\``, ...Object.fromEntries(seconds) });
    }
  });
  return results;
}

async function rows(): Promise<Rows> {
  const files = [await writeTable(10_000, 12), await writeTable(100_000, 12)];
  return GROWING.map(([analysis, ...flags]) => {
    const [few, many] = files
      .map((file) => lacuna(analysis, file, ...flags, '--threads', '2'))
      .map(({ seconds, peakMegabytes }) => `${seconds.toFixed(1)} s, ${peakMegabytes?.toFixed(0) ?? '?'} MB`);
    return { job: `\`${[analysis, ...flags].join(' ')}\``, '10,000 rows': few, '100,000 rows': many };
  });
}

const PARTS = new Map(Object.entries({ algebra, startup, threads, rows }));
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : PARTS.keys()) {
    const part = PARTS.get(name);
    if (!part) {
      console.error(`There is no part "${name}"; choose from ${[...PARTS.keys()].join(', ')}.`);
      process.exitCode = 2;
      break;
    }
    console.log(`${markdownTable(await part())}\n`);
  }
} finally {
  rmSync(folder, { recursive: true });
}

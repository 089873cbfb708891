/** `npm run replicate [-- STUDY…] [--replications N]`: runs the seeded studies of docs/accuracy.md, and prints their tables. */
import { parseArgs } from 'node:util';
import { markdownTable, type Study } from './study.js';

const STUDIES = new Map<string, () => Promise<{ study: Study }>>([
  ['coverage', () => import('./coverage.js')],
  ['donors', () => import('./donors.js')],
  ['hybrid', () => import('./hybrid.js')],
  ['embedding', () => import('./embedding.js')],
  ['gram', () => import('./gram.js')],
  ['pooling', () => import('./pooling.js')],
  ['selection', () => import('./selection.js')],
  ['test-size', () => import('./test-size.js')],
]);

function refuse(problem: string): never {
  console.error(`${problem}\nUsage: npm run replicate -- [${[...STUDIES.keys()].join(' | ')}]… [--replications N]`);
  process.exit(2);
}

function readArguments(): { names: string[]; replications?: number } {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: { replications: { type: 'string' } },
    });
    if (values.replications === undefined) return { names: positionals };
    if (!/^[1-9]\d*$/.test(values.replications)) refuse('--replications needs a whole number above 0.');
    return { names: positionals, replications: Number(values.replications) };
  } catch (error) {
    return refuse((error as Error).message);
  }
}

const { names, replications } = readArguments();
const chosen = (names.length > 0 ? names : [...STUDIES.keys()]).map((name) => ({
  name,
  load: STUDIES.get(name) ?? refuse(`There is no study "${name}".`),
}));
for (const { name, load } of chosen) {
  const { rows, misses = [] } = await (await load()).study(replications);
  console.log(`## ${name}\n\n${markdownTable(rows)}\n`);
  for (const miss of misses) console.error(`Missed: ${miss}`);
  if (misses.length > 0) process.exitCode = 1;
}

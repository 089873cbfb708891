// An analysis that mostly sleeps, and whose tables change if any task's output is lost, damaged or misplaced.
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { defineAnalysis, defineTask, fromRows } from 'lacuna-stats';
import * as z from 'zod';

/** Over one NATS message and one chunk of the object store. */
const LARGE_BYTES = 1_200_000;
const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
const expand = (text, size) => new Uint8Array(createHash('shake128', { outputLength: size }).update(text).digest());

const leg = defineTask('relay.leg', async (table, { baton, index, size, milliseconds }, random) => {
  if (milliseconds > 0) await sleep(milliseconds);
  return expand(`${digest(baton)} ${table.rowCount} ${random.derive('leg', index).integer(2 ** 30)}`, size);
});

/** A few slow legs, of which the first has a large output, and then many instant ones, which travel in batches. */
function legsOf(baton, milliseconds) {
  return Array.from({ length: 24 }, (_, index) => ({
    baton,
    index,
    size: index === 0 ? LARGE_BYTES : 1000,
    milliseconds: index < 8 ? milliseconds : 0,
  }));
}

const relay = defineAnalysis({
  name: 'relay',
  summary: 'rounds of tasks, each of which depends on all outputs of the one before',
  options: z.strictObject({
    rounds: z.int().min(1).describe('the number of rounds'),
    milliseconds: z.int().min(0).describe('how long a slow task sleeps'),
  }),
  tasks: [leg],
  async run(job, _table, { rounds, milliseconds }) {
    const rows = [];
    job.announce(rounds * legsOf().length);
    for (let round = 0; round < rounds; round++) {
      const baton = await job.share(expand(JSON.stringify(rows), LARGE_BYTES));
      const outputs = await job.map(leg, legsOf(baton, milliseconds));
      rows.push(...outputs.map((bytes) => ({ round, digest: digest(bytes) })));
    }
    // A file of several chunks, so that faults also meet writes and downloads.
    const filler = Buffer.from(expand(JSON.stringify(rows), LARGE_BYTES / 2)).toString('hex');
    return { tables: { legs: fromRows(rows) }, files: { 'filler.csv': filler } };
  },
});

export default { analyses: [relay] };

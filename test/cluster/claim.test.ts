import { expect, test } from 'vitest';
import { Claim } from '../../coordinator/cluster/claim.js';

/** The count of losses that each of four coordinators finds, when each ends `computed` new tasks and is then lost. */
async function lossesSeen(computed: number): Promise<number[]> {
  let record = { id: 'job', state: 'queued', attempt: 0, crashes: 0, progress: { done: 0 } };
  const store: any = { update: async (_id: string, change: any) => (record = change(record) ?? record) };
  const seen: number[] = [];
  for (let turn = 0; turn < 4; turn++) {
    const claim = (await Claim.take(store, 'job', 1))!;
    seen.push(claim.record.crashes);
    claim.report({ stage: 'work', total: 100, reused: 10, done: 10 + computed });
    await claim.write({});
  }
  return seen;
}

test('lost coordinators add up against a job only while it gets no further', async () => {
  expect(await lossesSeen(0)).toEqual([0, 1, 2, 3]);
  expect(await lossesSeen(1)).toEqual([0, 1, 1, 1]);
});

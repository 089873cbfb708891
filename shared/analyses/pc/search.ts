/** Learns one graph: across many tasks for the data, or inside one task for a bootstrap resample. */
import type { Edge } from '../../methods/graph/pdag.js';
import type { ColliderRule } from '../../methods/pc/colliders.js';
import { constraintsOf, type Knowledge } from '../../methods/pc/knowledge.js';
import { type Orientation, orient } from '../../methods/pc/orient.js';
import { type FoundSkeleton, findSkeleton, SkeletonSearch, type SkeletonSettings } from '../../methods/pc/skeleton.js';
import { type Batch, runBatch } from '../../methods/pc/skeleton-batch.js';
import type { Adjacency } from '../../methods/pc/skeleton-types.js';
import { type Ballot, ballotCost, castBallot } from '../../methods/pc/vote.js';
import { defineTask, type Job, type Shared } from '../define.js';
import { type Evidence, resample, type Source, testOf } from './evidence.js';

export interface Settings {
  readonly alpha: number;
  readonly maxDepth?: number;
  readonly colliders: ColliderRule;
  readonly knowledge: Knowledge;
}

export interface Graph extends Orientation {
  readonly alpha: number;
  readonly skeleton: FoundSkeleton;
  /** The variables with too many neighbours for all of their subsets to vote on colliders. */
  readonly crowded: readonly number[];
}

/** The shared evidence, and the number of tests on it that make one task. */
export interface Tests {
  readonly evidence: Shared<Evidence>;
  readonly batchSize: number;
}

function skeletonSettings({ alpha, maxDepth, knowledge }: Settings): SkeletonSettings {
  const { bans } = constraintsOf(knowledge);
  return { variables: knowledge.tiers.length, alpha, maxDepth, fixed: knowledge.required, bans };
}

export const levelTask = defineTask('pc.level', (table, { evidence, batch }: { evidence: Evidence; batch: Batch }) =>
  runBatch(testOf(table, evidence), batch),
);

interface VoteInput {
  readonly evidence: Evidence;
  readonly adjacency: Adjacency;
  readonly voters: readonly number[];
  readonly alpha: number;
  readonly maxDepth?: number;
}

export const voteTask = defineTask('pc.vote', (table, { evidence, adjacency, voters, alpha, maxDepth }: VoteInput) => {
  const test = testOf(table, evidence);
  return voters.map((x) => castBallot(adjacency, x, test, alpha, maxDepth));
});

interface OrientInput {
  readonly skeleton: Parameters<typeof orient>[0];
  readonly ballots: readonly Ballot[];
  readonly settings: Settings;
}

export const orientTask = defineTask('pc.orient', (_, { skeleton, ballots, settings }: OrientInput) =>
  orient(skeleton, settings.colliders, ballots, settings.knowledge),
);

interface ResampleInput {
  readonly source: Source;
  readonly settings: Settings;
  readonly draw: number;
}

export const resampleTask = defineTask(
  'pc.resample',
  (table, { source, settings, draw }: ResampleInput, random): readonly Edge[] => {
    const { alpha, maxDepth, colliders, knowledge } = settings;
    const test = testOf(table, { source: resample(table, source, random.derive('resample', draw)) });
    const skeleton = findSkeleton(test, skeletonSettings(settings));
    const { adjacency } = skeleton;
    const ballots =
      colliders === 'plain' ? [] : adjacency.map((_, x) => castBallot(adjacency, x, test, alpha, maxDepth));
    return orient(skeleton, colliders, ballots, knowledge).edges;
  },
);

async function searchSkeleton(job: Job, { evidence, batchSize }: Tests, settings: Settings): Promise<FoundSkeleton> {
  const search = new SkeletonSearch(skeletonSettings(settings));
  for (let batches = search.nextBatches(batchSize); batches.length > 0; batches = search.nextBatches(batchSize)) {
    const inputs = batches.map((batch) => ({ evidence, batch }));
    search.absorb(await job.map(levelTask, inputs, `level ${batches[0].level}`));
  }
  return search.result();
}

async function collectBallots(
  job: Job,
  tests: Tests,
  adjacency: Adjacency,
  { alpha, maxDepth }: Settings,
): Promise<Ballot[]> {
  const groups: number[][] = [];
  let room = 0;
  for (const x of adjacency.keys()) {
    if (room <= 0) {
      groups.push([]);
      room = tests.batchSize;
    }
    groups[groups.length - 1].push(x);
    room -= ballotCost(adjacency, x, maxDepth);
  }
  const common = { evidence: tests.evidence, adjacency: await job.share(adjacency), alpha, maxDepth };
  const inputs = groups.map((voters) => ({ ...common, voters }));
  return (await job.map(voteTask, inputs, 'colliders')).flat();
}

export async function learnGraph(job: Job, tests: Tests, settings: Settings): Promise<Graph> {
  const skeleton = await searchSkeleton(job, tests, settings);
  const { adjacency } = skeleton;
  const ballots = settings.colliders === 'plain' ? [] : await collectBallots(job, tests, adjacency, settings);
  // Only the ends of a triple need their sepset, and not even they once all of their subsets have voted.
  const sepsets = skeleton.sepsets.filter(
    ({ x, y }) =>
      !(ballots[x]?.complete && ballots[y].complete) && adjacency[x].some((middle) => adjacency[y].includes(middle)),
  );
  const orientation = await job.run(orientTask, { skeleton: { adjacency, sepsets }, ballots, settings }, 'orienting');
  const crowded = ballots.flatMap(({ complete }, variable) => (complete ? [] : [variable]));
  return { ...orientation, alpha: settings.alpha, skeleton, crowded };
}

/** The kinds of fault, and their seeded order. Each lane harms its own part of the cluster, one fault at a time. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Random } from '../../shared/numerics/random.js';
import type { FaultyCluster } from './cluster.js';
import type { Link, LinkState } from './link.js';
import type { Member } from './member.js';

export type Part = 'worker' | 'coordinator' | 'nats' | 'client';
/** The names of faults: `restart` is SIGTERM, `kill` SIGKILL and `pause` SIGSTOP. */
export type Kind = 'kill' | 'restart' | 'pause' | Exclude<LinkState, 'open'>;

export interface Fault {
  readonly part: Part;
  readonly kind: Kind;
  readonly victim: string;
  readonly milliseconds: number;
  /** Does the harm, waits, and undoes it. */
  happen(): Promise<void>;
}

export interface FaultPlan {
  readonly kinds: readonly Kind[];
  /** The faults in each lane of a part. Workers have two lanes. */
  readonly counts: Readonly<Record<Part, number>>;
  /** The share of faults that outlast a lease. */
  readonly longShare: number;
}

/** The least and the most, in milliseconds. */
const BRIEF = [200, 1500];
const LONG = [6000, 12_000];

/** The calm after a fault. That of NATS is time for an election, so that a majority of the servers is usually sound. */
export const REST_MS: Readonly<Record<Part, number>> = { worker: 1000, coordinator: 3000, nats: 3000, client: 2500 };

async function breakLinks(links: readonly Link[], state: LinkState, milliseconds: number): Promise<void> {
  for (const link of links) link.set(state);
  await sleep(milliseconds);
  for (const link of links) link.set('open');
}

async function harm(member: Member, kind: Kind, milliseconds: number): Promise<void> {
  if (kind === 'cut' || kind === 'silence') return breakLinks(member.links, kind, milliseconds);
  if (kind === 'pause') member.signal('SIGSTOP');
  else await member.stop(kind === 'kill' ? 'SIGKILL' : 'SIGTERM');
  await sleep(milliseconds);
  member.signal('SIGCONT');
  await member.start();
}

function duration(random: Random, longShare: number): number {
  const [least, most] = random.integer(100) < 100 * longShare ? LONG : BRIEF;
  return least + random.integer(most - least);
}

/** The kinds take turns, so that even a short lane has them all. */
export function lanesOf(cluster: FaultyCluster, { kinds, counts, longShare }: FaultPlan, random: Random): Fault[][] {
  const processLane = (part: Part, members: readonly Member[]): Fault[] => {
    const first = random.integer(kinds.length);
    return Array.from({ length: counts[part] }, (_, index) => {
      const kind = kinds[(first + index) % kinds.length];
      const member = members[random.integer(members.length)];
      const milliseconds = duration(random, longShare);
      return { part, kind, victim: member.name, milliseconds, happen: () => harm(member, kind, milliseconds) };
    });
  };
  const clientLane = Array.from({ length: counts.client }, (_, index): Fault => {
    const kind = index % 2 === 0 ? 'cut' : 'silence';
    const milliseconds = duration(random, 0);
    const happen = (): Promise<void> => breakLinks([cluster.front], kind, milliseconds);
    return { part: 'client', kind, victim: 'clients', milliseconds, happen };
  });
  return [
    processLane('worker', cluster.workers.slice(0, 2)),
    processLane('worker', cluster.workers.slice(2)),
    processLane('coordinator', cluster.coordinators),
    processLane('nats', cluster.servers),
    clientLane,
  ];
}

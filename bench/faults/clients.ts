/** Clients that run one job after another on the cluster, and the calm local runs that their tables must equal. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type JobOf, type Progress, type RunSettings, run } from '../../index.js';
import { messageOf } from '../../shared/errors.js';
import type { Log } from './member.js';

const DATA = 'examples/airquality.csv';
const TASK_MS = 200;
const ROUNDS = 4;
const RESUBMIT_MS = 250;
const UNREACHED = /cannot reach the server|cannot take requests/;

/** Every third job is real statistics. The sleep of the others leaves no mark on their tables. */
function jobOf(seed: number, milliseconds: number): JobOf<string> {
  if (seed % 3 !== 0) return { analysis: 'relay', data: DATA, seed, options: { rounds: ROUNDS, milliseconds } };
  return { analysis: 'mice', data: DATA, seed, options: { m: 16, iterations: 20, model: 'Ozone ~ Wind + Temp' } };
}

export class Clients {
  readonly failures: string[] = [];
  /** The longest that a job went without finishing one more task, its submission and download included. */
  longestStallMs = 0;
  /** The digest of each finished job's tables, by its seed. */
  readonly finished = new Map<number, string>();
  /** The jobs whose clients have seen them start, and have not yet seen their last task end. */
  readonly running = new Set<number>();
  private nextSeed = 1;

  constructor(
    private readonly folder: string,
    private readonly deadline: AbortSignal,
    private readonly log: Log,
  ) {}

  /** One client: it starts jobs until `enough` aborts, and sees the last one through. */
  async work(server: string, enough: AbortSignal): Promise<void> {
    while (!enough.aborted && !this.deadline.aborted) {
      const seed = this.nextSeed++;
      try {
        this.finished.set(seed, await this.follow(seed, server));
        this.log('client', `job ${seed} done`);
      } catch (error) {
        this.failures.push(`job ${seed}: ${this.deadline.aborted ? 'not finished in time' : messageOf(error)}`);
        this.log('client', `failed ${this.failures.at(-1)}`);
      }
      this.running.delete(seed);
    }
  }

  /** The seeds of the jobs whose tables differ from those of a local run. */
  async mismatches(): Promise<number[]> {
    const seeds: number[] = [];
    for (const [seed, digest] of this.finished) {
      if (digest !== (await this.digestOf(jobOf(seed, 0), { threads: 1 }))) seeds.push(seed);
    }
    return seeds;
  }

  private async follow(seed: number, server: string): Promise<string> {
    let [mostDone, since, answered] = [0, performance.now(), false];
    const advance = (): void => {
      this.longestStallMs = Math.max(this.longestStallMs, performance.now() - since);
      since = performance.now();
    };
    const onProgress = ({ done, total }: Progress): void => {
      if (done < total) this.running.add(seed);
      else this.running.delete(seed);
      if (done > mostDone) advance();
      mostDone = Math.max(mostDone, done);
    };
    const onNotice = (notice: string): void => {
      answered = true;
      this.log('client', `job ${seed}: ${notice}`);
    };
    const settings = { server, signal: this.deadline, onProgress, onNotice };
    for (; ; await sleep(RESUBMIT_MS, undefined, { signal: this.deadline })) {
      try {
        return await this.digestOf(jobOf(seed, TASK_MS), settings).finally(advance);
      } catch (error) {
        // A client that never had an answer gives up at once, by design. Any other would have given notice first.
        if (answered || !UNREACHED.test(messageOf(error))) throw error;
      }
    }
  }

  private async digestOf(job: JobOf<string>, settings: RunSettings): Promise<string> {
    const out = join(this.folder, `job-${job.seed}`);
    await run(job, { ...settings, out });
    const digest = createHash('sha256');
    const tables = readdirSync(out).filter((name) => name.endsWith('.csv'));
    if (tables.length === 0) throw new Error('the result has no tables');
    for (const name of tables.sort()) digest.update(name).update(readFileSync(join(out, name)));
    rmSync(out, { recursive: true });
    return digest.digest('hex');
  }
}

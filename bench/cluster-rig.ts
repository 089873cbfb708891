/** A cluster of real processes on loopback for the benchmarks, and the jobs that they give it. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Child, startNats } from '../cli/child.js';
import { hasEnded, type JobStatus } from '../shared/protocol/api.js';

const COMMAND = resolve('dist/lacuna.js');
const PLUGIN = ['--plugin', resolve('test/support/fault-plugin.mjs')];
/** Makes a service answer each message by collecting its garbage and telling what is left. */
const COLLECTOR = [
  '--expose-gc',
  '--import',
  'data:text/javascript,process.on("message", () => { gc(); gc(); process.send(process.memoryUsage()); }); process.channel?.unref()',
];
const PATIENCE_MS = 60_000;

export interface Member {
  readonly child: Child;
  readonly url: string;
}

type OnLine = (line: string) => void;

export async function until(check: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  while (!(await check())) {
    if (performance.now() > deadline) throw new Error('the cluster did not get there in a minute');
    await sleep(10);
  }
}

/** The memory of a service's main thread once its garbage has been collected. */
export async function liveMemory({ child }: Member): Promise<NodeJS.MemoryUsage> {
  child.process.send('collect');
  return (await once(child.process, 'message'))[0];
}

/** User and system time so far, from Linux's account, which counts hundredths of a second. */
export function cpuSeconds({ child }: Member): number {
  const fields = readFileSync(`/proc/${child.process.pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

export class Api {
  private table = '';

  constructor(private readonly url: string) {}

  async upload(csv = 'x,y\n1,2\n3,\n'): Promise<this> {
    this.table = (await this.ask<{ table: string }>('tables', csv)).table;
    return this;
  }

  /** The seed keeps a job from reusing the results of another. */
  submit(options: { tasks: number; ms: number }, seed: number): Promise<JobStatus> {
    return this.ask('jobs', JSON.stringify({ analysis: 'busy', table: this.table, seed, options }));
  }

  status(id: string, wait = 0): Promise<JobStatus> {
    return this.ask(`jobs/${id}?wait=${wait}`);
  }

  /** Gives the seconds from submission to the end. */
  async run(options: { tasks: number; ms: number }, seed: number): Promise<number> {
    const start = performance.now();
    const { state, error } = await this.status((await this.submit(options, seed)).id, PATIENCE_MS / 1000);
    if (state !== 'done') throw new Error(hasEnded(state) ? error?.message : 'the job did not end in a minute');
    return (performance.now() - start) / 1000;
  }

  private async ask<Answer>(path: string, body?: string): Promise<Answer> {
    const response = await fetch(`${this.url}/v1/${path}`, body ? { method: 'POST', body } : {});
    if (!response.ok) throw new Error(await response.text());
    return (await response.json()) as Answer;
  }
}

export class Rig {
  nats!: Member;
  private readonly children: Child[] = [];

  static async use(work: (rig: Rig) => Promise<void>): Promise<void> {
    const rig = new Rig();
    const folder = mkdtempSync(join(tmpdir(), 'lacuna-bench-'));
    const interrupt = (): void => {
      for (const child of rig.children) child.process.kill('SIGKILL');
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
      process.exit(1);
    };
    process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
    try {
      rig.nats = await rig.add(startNats(process.env.LACUNA_NATS_SERVER ?? 'nats-server', folder, 0, () => undefined));
      await work(rig);
    } finally {
      process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
      await Promise.all(rig.children.map((child) => child.stop('SIGKILL')));
      rmSync(folder, { recursive: true, force: true });
    }
  }

  coordinator(onLine?: OnLine): Promise<Member> {
    return this.service(['coordinator', '--port', '0'], onLine);
  }

  worker(): Promise<Member> {
    return this.service(['worker', '--threads', '1']);
  }

  /** A worker whose tasks sleep on timers in place of threads. */
  sleeper(slots: number): Promise<Member> {
    return this.node('a sleeper', ['--import', 'tsx', 'bench/cluster-sleeper.ts', this.nats.url, String(slots)]);
  }

  private service(words: readonly string[], onLine?: OnLine): Promise<Member> {
    return this.node(words[0], [...COLLECTOR, COMMAND, ...words, '--nats', this.nats.url, ...PLUGIN], onLine);
  }

  private node(name: string, words: readonly string[], onLine: OnLine = () => undefined): Promise<Member> {
    const child = spawn(process.execPath, words, { stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
    return this.add(new Child(name, child, (line) => /"url":"([^"]+)","msg":"ready"/.exec(line)?.[1], onLine));
  }

  private async add(child: Child): Promise<Member> {
    this.children.push(child);
    return { child, url: await child.address };
  }
}

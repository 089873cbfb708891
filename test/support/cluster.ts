/** A cluster of real processes on free loopback ports, run from the built command. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { type Child, startNats, startService } from '../../cli/child.js';
import { COMMAND } from './command.js';

export interface Server {
  readonly child: Child;
  readonly url: string;
  readonly lines: string[];
}

/** Waits until `check` gives something true. */
export function until<T>(check: () => T | Promise<T>) {
  return vi.waitUntil(check, { timeout: 60_000, interval: 20 });
}

/** The value of one series, such as `lacuna_jobs_total{outcome="done"}`. */
export async function metric({ url }: Server, series: string): Promise<number> {
  const lines = (await (await fetch(`${url}/metrics`)).text()).split('\n');
  return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length));
}

export class TestCluster {
  readonly folder = mkdtempSync(join(tmpdir(), 'lacuna-cluster-'));
  nats!: Server;
  private readonly children: Child[] = [];

  /** Called again after a stop, it comes back on the same port and store. */
  async startNats(): Promise<this> {
    const port = this.nats ? Number(new URL(this.nats.url).port) : 0;
    this.nats = await this.start((onLine) => startNats(process.env.LACUNA_NATS_SERVER!, this.folder, port, onLine));
    return this;
  }

  coordinator(port = '0', ...flags: string[]): Promise<Server> {
    return this.service('coordinator', '--port', port, ...flags);
  }

  worker(...flags: string[]): Promise<Server> {
    return this.service('worker', '--threads', '1', ...flags);
  }

  async stop(): Promise<void> {
    await Promise.all(this.children.map((child) => child.stop('SIGKILL')));
    rmSync(this.folder, { recursive: true, force: true });
  }

  private service(...words: string[]): Promise<Server> {
    return this.start((onLine) => startService(COMMAND, [...words, '--nats', this.nats.url], onLine));
  }

  private async start(launch: (onLine: (line: string) => void) => Child): Promise<Server> {
    const lines: string[] = [];
    const child = launch((line) => lines.push(line));
    this.children.push(child);
    return { child, lines, url: await child.address };
  }
}

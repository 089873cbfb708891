/** A cluster that has the fault plug-in, and the requests that run its `busy` jobs. */
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { connect } from '@nats-io/transport-node';
import type { TestContext } from 'vitest';
import type { JobStatus } from '../../shared/protocol/api.js';
import { type Broker, openBroker } from '../../shared/service/broker.js';
import { type Server, TestCluster, until } from './cluster.js';

const PLUGIN = ['--plugin', resolve('test/support/fault-plugin.mjs')];

export class BusyCluster extends TestCluster {
  /** The coordinator that requests go to. */
  api!: Server;
  broker!: Broker;
  table!: string;

  static async start({ onTestFinished }: TestContext): Promise<BusyCluster> {
    const cluster = new BusyCluster();
    onTestFinished(async () => {
      await cluster.broker?.connection.close();
      await cluster.stop();
    });
    await cluster.startNats();
    cluster.broker = await openBroker(await connect({ servers: cluster.nats.url }), 1);
    cluster.api = await cluster.coordinator();
    cluster.table = (await cluster.request<{ table: string }>('tables', 'x\n1\n')).table;
    return cluster;
  }

  override coordinator(): Promise<Server> {
    return super.coordinator('0', ...PLUGIN);
  }

  override worker(...flags: string[]): Promise<Server> {
    return super.worker(...PLUGIN, ...flags);
  }

  async request<Answer = JobStatus>(path: string, body?: string): Promise<Answer> {
    const response = await fetch(`${this.api.url}/v1/${path}`, body === undefined ? {} : { method: 'POST', body });
    if (!response.ok) throw new Error(await response.text());
    return (await response.json()) as Answer;
  }

  /** Gives the job's id. Jobs of different names share no task. */
  async submit(name: string, options: object): Promise<string> {
    const job = { analysis: 'busy', table: this.table, options: { ...options, trace: join(this.folder, name) } };
    return (await this.request('jobs', JSON.stringify(job))).id;
  }

  /** The numbers of the named job's tasks, once for each time that one has started. */
  starts(name: string): number[] {
    const file = join(this.folder, name);
    return existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1).map(Number) : [];
  }

  started(name: string, count = 1) {
    return until(() => this.starts(name).length >= count);
  }

  ended(id: string): Promise<JobStatus> {
    return this.request(`jobs/${id}?wait=60`);
  }
}

/** A service's log entries with this message. */
export function logged({ lines }: Server, message: string) {
  return lines.filter((line) => line.includes(`"msg":"${message}"`)).map((line) => JSON.parse(line));
}

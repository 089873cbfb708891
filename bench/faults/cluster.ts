/** Three NATS servers, two coordinators and four workers, as real processes that reach one another only through links. */
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Child, startService } from '../../cli/child.js';
import { Link } from './link.js';
import { type Log, Member } from './member.js';

const COMMAND = resolve('dist/lacuna.js');
export const PLUGIN = resolve('bench/faults/plugin.js');

export class FaultyCluster {
  readonly servers = this.members('nats', 3, (member) => this.launchServer(member));
  readonly coordinators = this.members('coordinator', 2, (member) => this.launchService(member, 'coordinator'));
  readonly workers = this.members('worker', 4, (member) => this.launchService(member, 'worker', '--threads=1'));
  readonly all = [...this.servers, ...this.coordinators, ...this.workers];
  /** The clients' one address, which goes to each living coordinator in turn, as a load balancer's does. */
  front!: Link;
  /** The route that the servers tell one another of. It leads nowhere, so that they cannot go around their links. */
  private deadEnd!: Link;
  private readonly routes = new Map<Member, Link[]>();
  private readonly routePorts = new Map<Member, number>();
  private turn = 0;

  constructor(
    private readonly natsServer: string,
    private readonly folder: string,
    private readonly log: Log,
  ) {}

  async start(): Promise<void> {
    this.front = await Link.to(() => this.nextCoordinator());
    this.deadEnd = await Link.to(() => undefined);
    for (const server of this.servers) await this.route(server);
    const services = [...this.coordinators, ...this.workers];
    for (const { links } of services) {
      for (const server of this.servers) links.push(await Link.to(() => server.port));
    }
    for (const group of [this.servers, services]) await Promise.all(group.map((member) => member.start()));
  }

  async close(): Promise<void> {
    await Promise.all(this.all.map((member) => member.close()));
    for (const link of new Set([this.front, this.deadEnd, ...this.all.flatMap(({ links }) => links)])) link?.close();
  }

  private members(role: string, count: number, launch: (member: Member) => Child): Member[] {
    return Array.from({ length: count }, (_, index) => new Member(`${role}-${index + 1}`, launch));
  }

  private nextCoordinator(): number | undefined {
    const ports = this.coordinators.flatMap(({ port }) => port ?? []);
    return ports[this.turn++ % ports.length];
  }

  private async route(from: Member): Promise<void> {
    const routes: Link[] = [];
    for (const to of this.servers.filter((server) => server !== from)) {
      const link = await Link.to(() => to.port && this.routePorts.get(to));
      for (const list of [routes, from.links, to.links]) list.push(link);
    }
    this.routes.set(from, routes);
  }

  private launchServer(server: Member): Child {
    const { name } = server;
    const listen = '127.0.0.1:-1';
    const routes = this.routes.get(server)?.map(({ address }) => `nats://${address}`);
    const file = join(this.folder, `${name}.conf`);
    const advertise = this.deadEnd.address;
    // A pool of routes would be filled through the advertised address.
    const cluster = { name: 'faults', listen, routes, advertise, no_advertise: true, pool_size: -1 };
    const jetstream = { store_dir: join(this.folder, name) };
    writeFileSync(file, JSON.stringify({ server_name: name, listen, jetstream, cluster }, null, 2));
    const ports = new Map<string, string>();
    const readyAddress = (line: string): string | undefined => {
      const [, kind, port] = /Listening for (client|route) connections on \S+:(\d+)/.exec(line) ?? [];
      if (!kind || ports.set(kind, port).size < 2) return undefined;
      this.routePorts.set(server, Number(ports.get('route')));
      return `nats://127.0.0.1:${ports.get('client')}`;
    };
    const child = spawn(this.natsServer, ['--config', file], { stdio: ['ignore', 'ignore', 'pipe'] });
    return new Child(name, child, readyAddress, (line) => this.log(name, line));
  }

  private launchService({ name, links }: Member, ...words: string[]): Child {
    const nats = links.map(({ address }) => address).join(',');
    const flags = ['--port=0', '--replicas=3', '--nats', nats, '--plugin', PLUGIN];
    return startService(COMMAND, [...words, ...flags], (line) => this.log(name, line));
  }
}

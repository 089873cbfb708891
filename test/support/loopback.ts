/** Runs containers as local processes, each with its ports on loopback and its mounts in a scratch folder. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Child } from '../../cli/child.js';
import { COMMAND } from './command.js';

/** They start with digits, which NATS would read as a number if they were not quoted. */
export const SECRETS: Record<string, string> = {
  token: '1f0c9a7be2d84c56a3b1e07d9c42f865',
  'nats-password': '20e5b7c1d9a34f68b0c2e4d6f8a1b3c5',
  'route-password': '3k4d6f8a0c2e4b6d8f1a3c5e7b9d0f24',
};

export interface Container {
  /** The name by which others call it. */
  readonly host: string;
  readonly image: string;
  readonly args: string[];
  readonly env: Record<string, string>;
  readonly ports: number[];
  /** The files under each mount path. */
  readonly mounts: Record<string, Record<string, string>>;
}

export class Loopback {
  private readonly folder = mkdtempSync(join(tmpdir(), 'lacuna-deploy-'));
  private readonly ports = new Map<string, number>();
  private readonly children: Child[] = [];

  /** Starts all at once, as an orchestrator does, and waits until each says that it is ready. */
  async start(containers: Container[]): Promise<void> {
    await this.reserve(containers.flatMap(({ host, ports }) => ports.map((port) => `${host}:${port}`)));
    await Promise.all(containers.map((container) => this.run(container).address));
  }

  run(container: Container): Child {
    const local = (text: string) => this.localised(container, text);
    for (const [mount, files] of Object.entries(container.mounts)) {
      mkdirSync(this.path(container, mount), { recursive: true });
      for (const [name, text] of Object.entries(files)) {
        writeFileSync(this.path(container, mount, name), name.endsWith('.conf') ? local(text) : text);
      }
    }
    const env = Object.fromEntries(Object.entries(container.env).map(([name, value]) => [name, local(value)]));
    if (env.LACUNA_HOST === '0.0.0.0') env.LACUNA_HOST = '127.0.0.1';
    if (env.LACUNA_PORT) env.LACUNA_PORT = String(this.port(container.host, env.LACUNA_PORT));
    const [program, ...words] = container.image.startsWith('nats:')
      ? [process.env.LACUNA_NATS_SERVER!]
      : [process.execPath, COMMAND];
    const started = spawn(program, [...words, ...container.args.map(local)], {
      env: { ...env, PATH: process.env.PATH },
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const ready = (line: string) => /Server is ready|"msg":"ready"/.exec(line)?.[0];
    const child = new Child(container.host, started, ready, () => {});
    // A client ends without ever being ready.
    child.address.catch(() => {});
    this.children.push(child);
    return child;
  }

  url(host: string, port: number): string {
    return `http://127.0.0.1:${this.port(host, port)}`;
  }

  path({ host }: Container, ...path: string[]): string {
    return join(this.folder, host, ...path);
  }

  async stop(): Promise<void> {
    await Promise.all(this.children.map((child) => child.stop('SIGKILL')));
    rmSync(this.folder, { recursive: true, force: true });
  }

  private async reserve(addresses: string[]): Promise<void> {
    const servers = addresses.map(() => createServer().listen(0, '127.0.0.1'));
    await Promise.all(servers.map((server) => once(server, 'listening')));
    for (const [index, server] of servers.entries()) {
      this.ports.set(addresses[index], (server.address() as AddressInfo).port);
    }
    await Promise.all(servers.map((server) => once(server.close(), 'close')));
  }

  private port(host: string, port: number | string): number {
    const found = this.ports.get(`${host}:${port}`);
    if (!found) throw new Error(`no container has the address ${host}:${port}`);
    return found;
  }

  /** An address that no container has is an error, so nothing listens or calls beyond loopback. */
  private localised(container: Container, text: string): string {
    const mounts = new RegExp(`(?<=^|[ =])(${Object.keys(container.mounts).join('|') || '(?!)'})(?=/|$)`, 'gm');
    return text
      .replace(/([\w.-]+):(\d+)(?=$|[\s,"/])/g, (_address, host, port) => {
        return `127.0.0.1:${this.port(host === '0.0.0.0' ? container.host : host, port)}`;
      })
      .replace(mounts, (mount) => this.path(container, mount));
  }
}

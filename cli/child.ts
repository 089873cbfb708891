/** A server run as a child process, which says on standard error when it is ready. */
import { type ChildProcess, fork, type SpawnOptions, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { codeOf, InputError, RunError } from '../shared/errors.js';

const START_MS = 60_000;
const STOP_MS = 10_000;
const LINES_KEPT = 5;

export const HOW_TO_GET_NATS =
  'install it with "apt install nats-server" or "brew install nats-server", or from ' +
  'https://github.com/nats-io/nats-server/releases, and put it on PATH or name it in LACUNA_NATS_SERVER';

type OnLine = (line: string) => void;

export class Child {
  /** The address that it listens on, once it is ready. */
  readonly address: Promise<string>;
  /** Resolves when it has ended, to an error that says how. */
  readonly ended: Promise<Error>;

  constructor(
    name: string,
    readonly process: ChildProcess,
    readyAddress: (line: string) => string | undefined,
    onLine: OnLine,
  ) {
    const recent: string[] = [];
    this.ended = new Promise((resolve) => {
      process.on('error', resolve).once('close', (status, signal) => {
        const last = recent.at(-1);
        if (status === 2 && last?.startsWith('lacuna: ')) resolve(new InputError(last.slice('lacuna: '.length)));
        else
          resolve(
            new RunError([`${name} ended (${signal ?? `status ${status}`}) after saying:`, ...recent].join('\n')),
          );
      });
    });
    this.address = new Promise((resolve, reject) => {
      setTimeout(() => reject(new RunError(`${name} did not become ready`)), START_MS).unref();
      void this.ended.then(reject);
      if (!process.stderr) return;
      createInterface({ input: process.stderr }).on('line', (line) => {
        if (recent.push(line) > LINES_KEPT) recent.shift();
        onLine(line);
        const address = readyAddress(line);
        if (address) resolve(address);
      });
    });
  }

  /** Asks it to stop, and kills it if it has not in ten seconds. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    const timer = setTimeout(() => this.process.kill('SIGKILL'), STOP_MS);
    this.process.kill(signal);
    await this.ended;
    clearTimeout(timer);
  }
}

/** Children are detached so that Ctrl-C reaches only their parent, which stops them in the right order. */
const DETACHED = { detached: true, windowsHide: true } satisfies SpawnOptions;

export function startNats(program: string, store: string, port: number, onLine: OnLine): Child {
  const flags = ['--jetstream', '--store_dir', store, '--addr', '127.0.0.1', '--port', String(port || -1)];
  const server = spawn(program, flags, { ...DETACHED, stdio: ['ignore', 'ignore', 'pipe'] });
  const readyAddress = (line: string): string | undefined => {
    const address = /Listening for client connections on (\S+)/.exec(line)?.[1];
    return address && `nats://${address}`;
  };
  return new Child('nats-server', server, readyAddress, onLine);
}

/** Whether a child failed because its program is not there or may not be run. */
export function couldNotRun(error: unknown): boolean {
  return codeOf(error) === 'ENOENT' || codeOf(error) === 'EACCES';
}

/** Runs `lacuna coordinator` or `lacuna worker`. It holds a channel to its parent, and stops if the parent is killed. */
export function startService(command: string, words: readonly string[], onLine: OnLine): Child {
  const service = fork(command, words, { ...DETACHED, execArgv: [], stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
  return new Child(`the ${words[0]}`, service, (line) => /"url":"([^"]+)","msg":"ready"/.exec(line)?.[1], onLine);
}

/** One place in the cluster, filled by a child process that can be ended and started again. */
import type { Child } from '../../cli/child.js';
import type { Link } from './link.js';

export type Log = (source: string, line: string) => void;

export class Member {
  /** Its connections to the NATS servers. */
  readonly links: Link[] = [];
  /** Where it listens, while it is ready. */
  port: number | undefined;
  /** How it ended, each time that it did so unasked. */
  readonly crashes: string[] = [];
  private child: Child | undefined;
  private closed = false;

  constructor(
    readonly name: string,
    private readonly launch: (member: Member) => Child,
  ) {}

  /** Resolves when it is ready, or has ended instead. */
  async start(): Promise<void> {
    if (this.child || this.closed) return;
    const child = this.launch(this);
    this.child = child;
    void child.ended.then(({ message }) => {
      if (this.child !== child) return;
      this.crashes.push(`${this.name}: ${message}`);
      this.child = this.port = undefined;
    });
    const address = await child.address.catch(() => undefined);
    if (address && this.child === child) this.port = Number(new URL(address).port);
  }

  signal(signal: 'SIGSTOP' | 'SIGCONT'): void {
    this.child?.process.kill(signal);
  }

  async stop(signal: 'SIGKILL' | 'SIGTERM'): Promise<void> {
    const { child } = this;
    this.child = this.port = undefined;
    await child?.stop(signal);
  }

  close(): Promise<void> {
    this.closed = true;
    return this.stop('SIGKILL');
  }
}

/** A TCP proxy on loopback between two of the harness's own processes, so that their connection can be broken. */
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

const HOST = '127.0.0.1';

/** A cut resets every connection. A silence passes nothing and tells neither end, as when packets are dropped. */
export type LinkState = 'open' | 'cut' | 'silence';

export class Link {
  private readonly server = createServer({ noDelay: true }, (socket) => this.accept(socket));
  private readonly sockets = new Set<Socket>();
  private state: LinkState = 'open';

  /** `target` gives the port for each new connection, or nothing while no process of ours holds one. */
  private constructor(private readonly target: () => number | undefined) {}

  static async to(target: () => number | undefined): Promise<Link> {
    const link = new Link(target);
    await once(link.server.listen(0, HOST), 'listening');
    return link;
  }

  get address(): string {
    return `${HOST}:${(this.server.address() as AddressInfo).port}`;
  }

  set(state: LinkState): void {
    this.state = state;
    for (const socket of this.sockets) {
      if (state === 'cut') socket.destroy();
      else if (state === 'silence') socket.pause();
      else socket.resume();
    }
  }

  close(): void {
    this.set('cut');
    this.server.close();
  }

  private accept(near: Socket): void {
    const port = this.state === 'cut' ? undefined : this.target();
    if (port === undefined) return void near.destroy();
    const far = connect({ host: HOST, port, noDelay: true });
    this.forward(near, far);
    this.forward(far, near);
  }

  private forward(from: Socket, to: Socket): void {
    this.sockets.add(from);
    from.on('data', (chunk) => to.write(chunk));
    from.on('error', () => to.destroy());
    from.on('close', () => {
      this.sockets.delete(from);
      to.destroySoon();
    });
    if (this.state === 'silence') from.pause();
  }
}

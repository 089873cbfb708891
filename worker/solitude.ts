/** Lets tasks share a worker, or one have it to itself, so that the worker's death can be laid at one task's door. */

export class Solitude {
  private running = 0;
  /** The tasks that want the worker to themselves, in order. The first has it once nothing else runs. */
  private readonly loners: symbol[] = [];
  private readonly sleepers = new Set<() => void>();

  async run<T>(alone: boolean, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    const ticket = Symbol();
    if (alone) this.loners.push(ticket);
    const mayStart = (): boolean =>
      alone ? this.running === 0 && this.loners[0] === ticket : this.loners.length === 0;
    let started = false;
    try {
      while (!signal.aborted && !mayStart()) await this.change(signal);
      signal.throwIfAborted();
      started = true;
      this.running++;
      return await work();
    } finally {
      if (started) this.running--;
      if (alone) this.loners.splice(this.loners.indexOf(ticket), 1);
      for (const wake of this.sleepers) wake();
    }
  }

  private change(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.sleepers.delete(wake);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      this.sleepers.add(wake);
      signal.addEventListener('abort', wake);
    });
  }
}

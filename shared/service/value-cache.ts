/** Keeps recently used values in memory up to a size, and fetches each once however many callers ask at a time. */

export class ValueCache {
  /** The least recently used comes first. */
  private readonly held = new Map<string, Uint8Array>();
  private readonly loading = new Map<string, Promise<Uint8Array | undefined>>();
  private bytes = 0;

  constructor(
    private readonly load: (hash: string) => Promise<Uint8Array | undefined>,
    private readonly capacity: number,
    private readonly onRequest?: (outcome: 'hit' | 'miss') => void,
  ) {}

  get size(): number {
    return this.bytes;
  }

  async get(hash: string): Promise<Uint8Array | undefined> {
    this.onRequest?.(this.held.has(hash) ? 'hit' : 'miss');
    const value = this.held.get(hash) ?? (await this.fetch(hash));
    if (value) this.keep(hash, value);
    return value;
  }

  /**
   * The newest value stays even if it alone is over the capacity, or every task would fetch it again. A task that is
   * using an evicted value keeps it alive until it ends.
   */
  keep(hash: string, value: Uint8Array): void {
    if (!this.held.delete(hash)) this.bytes += value.length;
    this.held.set(hash, value);
    for (const [oldest, { length }] of this.held) {
      if (this.bytes <= this.capacity || oldest === hash) break;
      this.held.delete(oldest);
      this.bytes -= length;
    }
  }

  private fetch(hash: string): Promise<Uint8Array | undefined> {
    const loading = this.loading.get(hash) ?? this.load(hash).finally(() => this.loading.delete(hash));
    this.loading.set(hash, loading);
    return loading;
  }
}

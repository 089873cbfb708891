/**
 * Decides how many calls travel in one message. A message costs about a millisecond, so calls that take less than a
 * few are packed together. This changes where a call runs, never what it computes.
 */
import type { TaskCall } from '../../shared/protocol/task.js';

const TARGET_SECONDS = 0.025;
const MAX_CALLS = 64;
/** With one more call of the largest size, a message is still well under NATS's 1 MiB. */
const MAX_INPUT_BYTES = 256 * 1024;
const SMOOTHING = 0.2;

export class Batching {
  private readonly meanSeconds = new Map<string, number>();

  observe(task: string, seconds: number): void {
    const mean = this.meanSeconds.get(task) ?? seconds;
    this.meanSeconds.set(task, mean + SMOOTHING * (seconds - mean));
  }

  /** A task that has not been timed yet travels alone. */
  sizeFor(task: string): number {
    const size = Math.floor(TARGET_SECONDS / (this.meanSeconds.get(task) ?? TARGET_SECONDS));
    return Math.min(MAX_CALLS, Math.max(1, size));
  }

  /** Splits the items, in order, into batches of one task each. */
  pack<Item extends { readonly call: TaskCall }>(items: readonly Item[]): Item[][] {
    const batches: Item[][] = [];
    let bytes = 0;
    for (const item of items) {
      const { task, input } = item.call;
      const open = batches.at(-1);
      if (open?.[0].call.task === task && open.length < this.sizeFor(task) && bytes < MAX_INPUT_BYTES) {
        open.push(item);
        bytes += input.length;
      } else {
        batches.push([item]);
        bytes = input.length;
      }
    }
    return batches;
  }
}

/** A job's progress on standard error: a bar with the time left on a terminal, and a line now and then in a log. */
import type { Progress } from '../shared/protocol/job.js';
import { durationText } from '../shared/wording.js';
import { printable } from './terminal.js';

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const LOG_MS = 10_000;
const CLEAR_LINE = '\r\x1b[K';

/** A step of the plan: when it began, and the counts then. Tasks of different steps take different times. */
interface Step {
  readonly at: number;
  readonly from: Progress;
}

type Output = Pick<NodeJS.WriteStream, 'write'> & { readonly isTTY?: boolean; readonly columns?: number };

export class ProgressDisplay {
  readonly #output: Output;
  readonly #now: () => number;
  #step: Step | undefined;
  #latest: Progress | undefined;
  #shownAt: number;

  constructor(output: Output, now: () => number = () => performance.now()) {
    this.#output = output;
    this.#now = now;
    this.#shownAt = output.isTTY ? Number.NEGATIVE_INFINITY : now();
  }

  get latest(): Progress | undefined {
    return this.#latest;
  }

  readonly update = (progress: Progress): void => {
    const at = this.#now();
    const last = this.#latest;
    const begins = !this.#step || (last !== undefined && last.done === last.total && progress.total > last.total);
    const step = begins ? { at, from: progress } : (this.#step as Step);
    this.#step = step;
    this.#latest = progress;
    if (at - this.#shownAt < (this.#output.isTTY ? REDRAW_MS : LOG_MS)) return;
    this.#shownAt = at;
    this.#show(progress, step, at);
  };

  clear(): void {
    if (this.#output.isTTY && this.#latest) this.#output.write(CLEAR_LINE);
  }

  #show({ stage, done, total, reused }: Progress, step: Step, at: number): void {
    const computed = done - reused - (step.from.done - step.from.reused);
    const left = computed > 0 ? `, ${durationText((((at - step.at) / 1000) * (total - done)) / computed)} left` : '';
    const text = `${printable(stage)} ${done}/${total}${left}`;
    if (!this.#output.isTTY) {
      this.#output.write(`${text}\n`);
      return;
    }
    const filled = Math.floor((BAR_WIDTH * done) / Math.max(1, total));
    const line = `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${text}`;
    this.#output.write(CLEAR_LINE + line.slice(0, (this.#output.columns || 80) - 1));
  }
}

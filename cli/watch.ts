/** What a user sees while waiting for a job, and at its end. */
import { join } from 'node:path';
import type { Outcome, RunSettings } from '../client/execute.js';
import { RunError } from '../shared/errors.js';
import { REPORT_FILE } from '../shared/protocol/job.js';
import { counted, durationText } from '../shared/wording.js';
import { tableText } from './print-table.js';
import { ProgressDisplay } from './progress.js';
import { commandFor, printable, printNotice } from './terminal.js';

export type Listeners = Pick<RunSettings, 'signal' | 'onProgress' | 'onNotice' | 'onAccepted'>;

interface Watching {
  readonly out: string;
  readonly quiet?: boolean;
  readonly server?: string;
}

function interruption(server: string | undefined, id: string | undefined): string {
  if (!server || !id) return 'interrupted; finished tasks are kept, and the same command resumes from them';
  return `interrupted; job ${id} goes on
  to fetch it:  ${commandFor(server, 'result', id)}
  to cancel it: ${commandFor(server, 'cancel', id)}`;
}

/** Runs `work` with a signal that Ctrl-C or SIGTERM aborts. A second one ends the process at once. */
async function interruptible<Value>(
  reason: () => string,
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new RunError(reason()));
  process.once('SIGINT', abort).once('SIGTERM', abort);
  try {
    return await work(controller.signal);
  } finally {
    process.off('SIGINT', abort).off('SIGTERM', abort);
  }
}

async function printHeadline({ headline, tables }: Outcome): Promise<void> {
  for (const name of headline) {
    const table = await tables.get(name)?.();
    if (table) process.stdout.write(`${tableText(name, table)}\n`);
  }
}

export async function watch(
  { out, quiet, server }: Watching,
  work: (listeners: Listeners) => Promise<Outcome>,
): Promise<void> {
  const display = quiet ? undefined : new ProgressDisplay(process.stderr);
  let id: string | undefined;
  const onNotice = (notice: string): void => {
    display?.clear();
    printNotice(notice);
  };
  const onAccepted = (accepted: string): void => {
    id = accepted;
    if (!quiet) process.stderr.write(`Job ${printable(id)}\n`);
  };
  const outcome = await interruptible(
    () => interruption(server, id),
    (signal) => work({ signal, onProgress: display?.update, onNotice, onAccepted }),
  ).finally(() => display?.clear());
  if (!quiet) await printHeadline(outcome);
  for (const warning of outcome.warnings) process.stderr.write(`Warning: ${printable(warning)}\n`);
  if (quiet) return;
  const { done = 0, reused = 0 } = display?.latest ?? {};
  const tasks = `${counted(done, 'task')}${reused > 0 ? `, ${reused} reused` : ''}`;
  const time = durationText(outcome.seconds ?? process.uptime());
  process.stderr.write(`Done in ${time} (${tasks}). Report: ${join(out, REPORT_FILE)}\n`);
}

/** `lacuna <analysis>` and `lacuna run`. */
import { join, parse } from 'node:path';
import type { Command } from 'commander';
import * as z from 'zod';
import { execute, type Order, type Outcome } from '../client/execute.js';
import { loadAnalysis } from '../shared/analyses/registry.js';
import { RunError } from '../shared/errors.js';
import { DEFAULT_SEED, REPORT_FILE } from '../shared/protocol/job.js';
import { readOptions } from '../shared/table/read-options.js';
import { counted } from '../shared/wording.js';
import { addFlags } from './flags.js';
import { pluginOption } from './plugins.js';
import { tableText } from './print-table.js';
import { durationText, ProgressDisplay } from './progress.js';
import { printable } from './terminal.js';

const runFlags = z
  .object({
    out: z
      .string()
      .describe('the folder for the result; a rerun resumes from it (default: lacuna-results/DATA-ANALYSIS)')
      .meta({ placeholder: 'folder' }),
    seed: z.int().describe(`the seed of all random draws (default: ${DEFAULT_SEED})`),
    threads: z.int().describe('local threads (default: one for each core)'),
    server: z.string().describe("run on this coordinator's cluster").meta({ placeholder: 'url' }),
  })
  .partial();

type RunFlags = z.output<typeof runFlags> & { readonly quiet?: boolean };

function addRunFlags(command: Command): () => RunFlags {
  const given = addFlags(command, 'Running:', runFlags);
  command
    .optionsGroup('Running:')
    .addOption(pluginOption())
    .option('--quiet', 'print nothing but warnings and errors')
    .helpOption('-h, --help');
  return () => ({ ...given(), quiet: command.getOptionValue('quiet') === true });
}

async function printHeadline({ headline, tables }: Outcome): Promise<void> {
  for (const name of headline) {
    const table = await tables.get(name)?.();
    if (table) process.stdout.write(`${tableText(name, table)}\n`);
  }
}

/** Runs `work` with a signal that Ctrl-C or SIGTERM aborts. A second one ends the process at once. */
async function interruptible<Value>(work: (signal: AbortSignal) => Promise<Value>): Promise<Value> {
  const controller = new AbortController();
  const abort = (): void =>
    controller.abort(new RunError('interrupted; finished tasks are kept, and the same command resumes from them'));
  process.once('SIGINT', abort).once('SIGTERM', abort);
  try {
    return await work(controller.signal);
  } finally {
    process.off('SIGINT', abort).off('SIGTERM', abort);
  }
}

async function runOrder(order: Order & { readonly data: string }, flags: RunFlags): Promise<void> {
  const { seed = order.seed, quiet, ...where } = flags;
  const out = where.out ?? join('lacuna-results', `${parse(order.data).name}-${order.analysis}`);
  const display = quiet ? undefined : new ProgressDisplay(process.stderr);
  const onNotice = (notice: string): void => {
    display?.clear();
    process.stderr.write(`lacuna: ${printable(notice)}\n`);
  };
  const outcome = await interruptible((signal) =>
    execute({ ...order, seed }, { ...where, out, signal, onProgress: display?.update, onNotice }),
  ).finally(() => display?.clear());
  if (!quiet) await printHeadline(outcome);
  for (const warning of outcome.warnings) process.stderr.write(`Warning: ${printable(warning)}\n`);
  if (quiet) return;
  const { done = 0, reused = 0 } = display?.latest ?? {};
  const tasks = `${counted(done, 'task')}${reused > 0 ? `, ${reused} reused` : ''}`;
  process.stderr.write(`Done in ${durationText(process.uptime())} (${tasks}). Report: ${join(out, REPORT_FILE)}\n`);
}

export async function completeAnalysisCommand(command: Command): Promise<void> {
  const analysis = await loadAnalysis(command.name());
  const options = addFlags(command, 'Options:', analysis.options);
  const read = addFlags(command, 'Reading the data:', readOptions);
  const flags = addRunFlags(command);
  if (analysis.examples) command.addHelpText('after', `\nExamples:\n  ${analysis.examples.join('\n  ')}`);
  command.action((data: string) =>
    runOrder({ analysis: analysis.name, data, options: options(), read: read() }, flags()),
  );
}

export function completeRunCommand(command: Command): void {
  const flags = addRunFlags(command);
  command.addHelpText(
    'after',
    '\nA job file holds { analysis, data, seed, options, read }; data is relative to the file.',
  );
  command.action(async (path: string) => {
    const { readJobFile } = await import('../client/job-file.js');
    await runOrder(await readJobFile(path), flags());
  });
}

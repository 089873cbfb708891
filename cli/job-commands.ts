/** `lacuna <analysis>` and `lacuna run`. */
import { join, parse } from 'node:path';
import type { Command } from 'commander';
import * as z from 'zod';
import { execute, type Order, submit } from '../client/execute.js';
import { loadAnalysis } from '../shared/analyses/registry.js';
import { InputError } from '../shared/errors.js';
import { DEFAULT_SEED } from '../shared/protocol/job.js';
import { readOptions } from '../shared/table/read-options.js';
import { writeOptions } from '../shared/table/write-options.js';
import { addFlags } from './flags.js';
import { pluginOption } from './plugins.js';
import { commandFor, printable, printNotice } from './terminal.js';
import { watch } from './watch.js';

const runFlags = z
  .object({
    out: z
      .string()
      .describe('the folder for the result; a rerun resumes from it (default: lacuna-results/DATA-ANALYSIS)')
      .meta({ placeholder: 'folder' }),
    seed: z.int().describe(`the seed of all random draws (default: ${DEFAULT_SEED})`),
    threads: z.int().describe('local threads (default: one for each core)'),
    server: z.string().describe("run on this coordinator's cluster").meta({ placeholder: 'url' }),
    token: z.string().describe("the coordinator's token (default: LACUNA_TOKEN)").meta({ placeholder: 'secret' }),
    idempotencyKey: z
      .string()
      .describe('on a cluster, submissions with the same key make one job')
      .meta({ placeholder: 'key' }),
  })
  .partial();

type RunFlags = z.output<typeof runFlags> & { readonly quiet?: boolean; readonly detached?: boolean };

function addRunFlags(command: Command): () => RunFlags {
  const given = addFlags(command, 'Running:', runFlags);
  command
    .optionsGroup('Running:')
    .addOption(pluginOption())
    .option('--detach', 'submit the job to a cluster, print its id, and do not wait')
    .option('--quiet', 'print nothing but warnings and errors')
    .helpOption('-h, --help');
  return () => ({
    ...given(),
    quiet: command.getOptionValue('quiet') === true,
    detached: command.getOptionValue('detach') === true,
  });
}

/** Submits the job, and prints its id alone on standard output. */
async function detach(
  order: Order,
  { out, quiet, server = process.env.LACUNA_SERVER, ...settings }: RunFlags,
): Promise<void> {
  if (!server) throw new InputError('--detach: only a job on a cluster can be left to run; give --server');
  if (out !== undefined) {
    throw new InputError('--out: a detached job writes nothing here; give --out to "lacuna result" instead');
  }
  const id = await submit(order, { ...settings, server, onNotice: printNotice });
  process.stdout.write(`${printable(id)}\n`);
  if (!quiet) printNotice(`to fetch the result: ${commandFor(server, 'result', id)}`);
}

async function runOrder(given: Order & { readonly data: string }, flags: RunFlags): Promise<void> {
  const { seed = given.seed, detached, quiet, ...where } = flags;
  const order = { ...given, seed };
  if (detached) return detach(order, { ...where, quiet });
  const out = where.out ?? join('lacuna-results', `${parse(order.data).name}-${order.analysis}`);
  await watch({ ...where, out, quiet }, (listeners) => execute(order, { ...where, ...listeners, out }));
}

export async function completeAnalysisCommand(command: Command): Promise<void> {
  const analysis = await loadAnalysis(command.name());
  const leading = command.registeredArguments.slice(0, -1);
  for (const argument of leading) argument.description = analysis.options.shape[argument.name()].description ?? '';
  const flagged = addFlags(
    command,
    'Options:',
    analysis.options,
    leading.map((argument) => argument.name()),
  );
  const options = (): Record<string, unknown> => ({
    ...flagged(),
    ...Object.fromEntries(leading.map((argument, place) => [argument.name(), command.args[place]])),
  });
  const read = addFlags(command, 'Reading the data:', readOptions);
  const write = addFlags(command, 'Writing the result:', writeOptions);
  const flags = addRunFlags(command);
  if (analysis.examples) command.addHelpText('after', `\nExamples:\n  ${analysis.examples.join('\n  ')}`);
  command.action(() => {
    const data = command.args[leading.length];
    return runOrder({ analysis: analysis.name, data, options: options(), read: read(), write: write() }, flags());
  });
}

export function completeRunCommand(command: Command): void {
  const flags = addRunFlags(command);
  command.addHelpText(
    'after',
    '\nA job file holds { analysis, data, seed, options, read, write }; data is relative to the file.',
  );
  command.action(async (path: string) => {
    const { readJobFile } = await import('../client/job-file.js');
    await runOrder(await readJobFile(path, printNotice), flags());
  });
}

#!/usr/bin/env node
/** The `lacuna` command. Whatever a command needs is loaded only when that command runs. */
import { Command, CommanderError } from 'commander';
import { analysisEntries } from '../shared/analyses/registry.js';
import { codeOf, InputError, messageOf, RunError } from '../shared/errors.js';
import { ENGINE_VERSION } from '../shared/generated/version.js';
import { addManageCommands } from './manage-commands.js';
import { loadNamedPlugins, pluginOption } from './plugins.js';
import { addServiceCommands } from './services.js';
import { printable } from './terminal.js';

const EXAMPLES = `
Examples:
  lacuna mice examples/airquality.csv --m 20 --model "Ozone ~ Wind + Temp + Solar.R"
  lacuna run job.yaml --server http://127.0.0.1:8080
  lacuna mice --help

Exit status: 0 done, 2 the input or options were refused, 1 anything else.`;

/** An unknown flag is shown without its value, which may be a secret. */
function usageError(text: string): string {
  return text.replace(/^error:/, 'lacuna:').replace(/(unknown option '[^=\s]+)=.*'/, "$1'");
}

async function makeProgram(words: readonly string[]): Promise<Command> {
  await loadNamedPlugins(words);
  const program = new Command('lacuna')
    .description('Statistics for tables with missing values, on local threads or on a cluster.')
    .version(ENGINE_VERSION)
    .addOption(pluginOption())
    .addHelpText('after', EXAMPLES)
    .enablePositionalOptions()
    .configureOutput({ outputError: (text, write) => write(usageError(text)) })
    .exitOverride();
  const chosen = words.find((word, i) => word !== 'help' && !word.startsWith('-') && words[i - 1] !== '--plugin');
  program.commandsGroup('Analyses:');
  for (const [name, { summary, argument }] of analysisEntries()) {
    const command = program.command(name).description(summary);
    if (argument) command.argument(`<${argument}>`);
    command.argument('<data>', 'the file with the table');
    if (name === chosen) await (await import('./job-commands.js')).completeAnalysisCommand(command);
  }
  const run = program
    .command('run')
    .description('run the job in a JSON or YAML file')
    .argument('<job>', 'the job file');
  if (chosen === 'run') (await import('./job-commands.js')).completeRunCommand(run);
  program.commandsGroup('Cluster:');
  addServiceCommands(program);
  addManageCommands(program);
  return program.commandsGroup('Help:').helpCommand(true);
}

/** Tells the user, and gives the exit status. Only a defect in Lacuna shows a stack. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const stated =
    error instanceof InputError || error instanceof RunError || (error instanceof Error && 'syscall' in error);
  const text = stated ? messageOf(error) : `unexpected error; please report it\n${(error as Error)?.stack ?? error}`;
  process.stderr.write(`lacuna: ${text.split('\n').map(printable).join('\n')}\n`);
  return error instanceof InputError ? 2 : 1;
}

// A reader such as `head` may close the pipe early; the result's files are written all the same.
process.stdout.on('error', (error) => {
  if (codeOf(error) !== 'EPIPE') throw error;
});

try {
  await (await makeProgram(process.argv.slice(2))).parseAsync();
} catch (error) {
  process.exitCode = explain(error);
}

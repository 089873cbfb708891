/** `lacuna coordinator`, `lacuna worker` and `lacuna up`. Each flag may be given as a LACUNA_* variable instead. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_TASK_TIMEOUT_SECONDS } from '../shared/service/defaults.js';
import { milliseconds } from './duration.js';
import { pluginOption } from './plugins.js';

export const API_PORT = 8080;

export function setting(flags: string, description: string, fallback?: string | number): Option {
  const option = new Option(flags, description).default(fallback);
  return option.env(`LACUNA_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** An empty host would mean every interface. */
export function someText(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It may not be empty.');
  return text;
}

function portSetting(flag: string, purpose: string, fallback: number): Option {
  return setting(`${flag} <n>`, `the port for ${purpose}; 0 takes a free one`, fallback).argParser(
    wholeNumber(0, 65_535),
  );
}

function hostSetting(): Option {
  return setting('--host <address>', 'the address to listen on', '127.0.0.1').argParser(someText);
}

function threadsSetting(description: string): Option {
  return setting('--threads <n>', description).argParser(wholeNumber(1, 1024));
}

/** Commander would take any value of a switch's variable, even "false", for true. */
function truth(text: string): boolean {
  if (/^(true|1|false|0|)$/.test(text)) return text === 'true' || text === '1';
  throw new InvalidArgumentError('Give true or false.');
}

/** Secrets have no parser here, because Commander quotes a value that its parser refuses. */
function natsAccessSettings(): Option[] {
  return [
    setting('--nats-user <name>', 'the user to log in to NATS as'),
    setting('--nats-password <secret>', "that user's password"),
    setting('--nats-token <secret>', 'a token for NATS, in place of a user'),
    setting('--nats-creds <file>', 'a NATS credentials file, in place of a user'),
    setting('--nats-ca <file>', "the authority that signed the NATS servers' certificates"),
    setting('--nats-cert <file>', 'a client certificate for NATS'),
    setting('--nats-key <file>', "that certificate's key"),
  ];
}

function apiSettings(): Option[] {
  const limit = (flag: string, description: string, fallback: number, most: number): Option =>
    setting(`${flag} <n>`, description, fallback).argParser(wholeNumber(1, most));
  return [
    setting('--token <secret>', 'the token that clients must give'),
    setting('--allow-anonymous [true|false]', 'listen beyond loopback without a token').preset('true').argParser(truth),
    limit('--max-upload-mb', 'MiB in an uploaded table', 2048, 4095),
    limit('--max-cells', 'cells in an uploaded table', 250_000_000, 500_000_000),
    limit('--max-grid', "a grid's points times its repeats", 250_000, 1_000_000_000),
    limit('--max-queued-jobs', 'unfinished jobs in the cluster', 10_000, 10_000_000),
    setting('--retention <time>', 'how long to keep ended jobs and unused data')
      .default(milliseconds('7d'), '7d')
      .argParser(milliseconds),
  ];
}

function withSettings(command: Command, settings: readonly Option[]): Command {
  return settings.reduce((extended, option) => extended.addOption(option), command);
}

function addService(program: Command, name: string, description: string): Command {
  return withSettings(program.command(name), natsAccessSettings())
    .description(description)
    .addOption(setting('--nats <urls>', 'the NATS servers, with commas between them', 'nats://127.0.0.1:4222'))
    .addOption(setting('--replicas <n>', 'copies of each stream that it creates', 1).argParser(wholeNumber(1, 5)))
    .addOption(hostSetting())
    .addOption(pluginOption());
}

export function addServiceCommands(program: Command): void {
  withSettings(program.command('up'), apiSettings())
    .description('start NATS, a coordinator and workers on this machine')
    .addOption(hostSetting())
    .addOption(portSetting('--port', 'the API', API_PORT))
    .addOption(setting('--workers <n>', 'worker processes', 2).argParser(wholeNumber(0, 256)))
    .addOption(threadsSetting('threads of each worker (default: the cores, shared out)'))
    .addOption(setting('--store <folder>', 'the folder for data and logs', '.lacuna-cluster').argParser(someText))
    .addOption(setting('--nats-server <path>', 'the nats-server program', 'nats-server').argParser(someText))
    .addOption(portSetting('--nats-port', 'NATS', 0))
    .addOption(pluginOption())
    .action(async (settings) => (await import('./up.js')).up(settings));

  withSettings(addService(program, 'coordinator', "serve the API and run jobs on a cluster's workers"), apiSettings())
    .addOption(portSetting('--port', 'the API, metrics and health', API_PORT))
    .action(async (settings) => (await import('../coordinator/service.js')).runCoordinator(settings));

  addService(program, 'worker', "run a cluster's tasks")
    .addOption(portSetting('--port', 'metrics and health', 0))
    .addOption(threadsSetting('threads that run tasks (default: one for each core)'))
    .addOption(
      setting('--task-timeout <seconds>', 'how long one try at a task may run', DEFAULT_TASK_TIMEOUT_SECONDS).argParser(
        wholeNumber(1, 2_000_000),
      ),
    )
    .addOption(setting('--cache-mb <n>', 'MiB of tables to keep in memory', 512).argParser(wholeNumber(0, 2 ** 20)))
    .action(async (settings) => (await import('../worker/service.js')).runWorker(settings));
}

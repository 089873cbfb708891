/** The flags of `lacuna jobs`, `status`, `result` and `cancel`. */
import { type Command, Option } from 'commander';
import { DEFAULT_LISTED_JOBS, JOB_STATES } from '../shared/protocol/api.js';
import { API_PORT, setting, someText, wholeNumber } from './services.js';

const ID = ['<id>', "the job's id"] as const;

function addClient(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .addOption(setting('--server <url>', "the coordinator's address", `http://127.0.0.1:${API_PORT}`))
    .addOption(setting('--token <secret>', "the coordinator's token"));
}

export function addManageCommands(program: Command): void {
  addClient(program, 'jobs', "list a cluster's jobs, newest first")
    .addOption(new Option('--state <state>', 'only the jobs in this state').choices(JOB_STATES))
    .option('--limit <n>', 'the most jobs to list', wholeNumber(1, 1_000_000), DEFAULT_LISTED_JOBS)
    .option('--json', 'print the list as JSON')
    .action(async (flags) => (await import('./manage.js')).jobs(flags));

  addClient(program, 'status', "show a job's state and progress")
    .argument(...ID)
    .option('--json', 'print the status as JSON')
    .action(async (id, flags) => (await import('./manage.js')).status(id, flags));

  addClient(program, 'result', 'wait for a job, and download its result')
    .argument(...ID)
    .option('--out <folder>', 'the folder for the result (default: lacuna-results/ID)', someText)
    .option('--quiet', 'print nothing but warnings and errors')
    .action(async (id, flags) => (await import('./manage.js')).result(id, flags));

  addClient(program, 'cancel', 'stop a job that is queued or running')
    .argument(...ID)
    .option('--json', "print the job's status as JSON")
    .action(async (id, flags) => (await import('./manage.js')).cancel(id, flags));
}

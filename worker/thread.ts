/** The entry point of a pool's threads. */
import { workerData } from 'piscina';
import { runTask } from './run-task.js';

async function start(): Promise<typeof runTask> {
  for (const path of workerData as readonly string[]) {
    // The pool's process has loaded it once. If it has changed since, the jobs that need it are told so.
    await (await import('../shared/analyses/load-plugin.js')).loadPlugin(path).catch(() => {});
  }
  return runTask;
}

export default start();

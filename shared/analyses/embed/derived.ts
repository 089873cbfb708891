/** Runs tasks on a table that the plan has made, such as a completed one, in place of the job's own. */
import type { Table } from '../../table/table.js';
import { defineTask, type Job, type Sent, type Task } from '../define.js';

const SUFFIX = '.derived';

/** The task's twin, which takes its table from the input. An analysis lists it among its tasks. */
export function derivedTask<Input, Output>(task: Task<Input, Output>): Task<Input & { derived: Table }, Output> {
  const name = task.name.endsWith(SUFFIX) ? task.name : `${task.name}${SUFFIX}`;
  return defineTask(name, (_, input: Input & { derived: Table }, random) => task.run(input.derived, input, random));
}

/** A job whose tasks receive `table`. If `job` is already such a job, the newer table counts. */
export async function jobOn(job: Job, table: Table): Promise<Job> {
  const derived = await job.share(table);
  const sent = <Input>(input: Sent<Input>): Sent<Input & { derived: Table }> =>
    ({ derived, ...input }) as Sent<Input & { derived: Table }>;
  return {
    random: job.random,
    map: (task, inputs, label) => job.map(derivedTask(task), inputs.map(sent), label),
    run: (task, input, label) => job.run(derivedTask(task), sent(input), label),
    share: (value) => job.share(value),
  };
}

/** Runs an analysis on the test's own thread, with every task's input and output passed through the codec. */
import type { Analysis, Job } from '../../shared/analyses/define.js';
import { Random } from '../../shared/numerics/random.js';
import { decode, encode } from '../../shared/protocol/codec.js';
import { asStack, joinStack } from '../../shared/table/stack.js';
import type { Table } from '../../shared/table/table.js';

const copied = (value: unknown): any => decode(encode(value));

export async function runInline(
  analysis: Analysis<any>,
  table: Table,
  given: object = {},
  seed = 1,
  attachments = new Map<string, Table>(),
) {
  const shared: unknown[] = [];
  const received = (input: object) =>
    Object.fromEntries(
      Object.entries(input).map(([field, value]) => [field, value?.$shared ? shared[value.$shared] : copied(value)]),
    );
  const job: Job = {
    random: new Random(seed),
    run: async (task, input) => copied(task.run(table, received(input) as any, new Random(seed))),
    map: (task, inputs) => Promise.all(inputs.map((input) => job.run(task, input))),
    share: async (value) => ({ $shared: String(shared.push(copied(value)) - 1) }),
  };
  const options = analysis.options.parse(given);
  analysis.check?.(table, options, attachments);
  const result = await analysis.run(job, table, options, attachments);
  const tables = Object.entries(result.tables).map(([name, parts]) => [name, joinStack(asStack(parts))] as const);
  return {
    ...result,
    tables: Object.fromEntries(tables),
    warnings: result.warnings ?? [],
    figures: result.figures ?? [],
  };
}

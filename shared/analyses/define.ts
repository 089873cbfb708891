/** What an analysis is: an options schema, pure tasks, and a plan that splits the work into tasks and reduces it. */
import type * as z from 'zod';
import type { Random } from '../numerics/random.js';
import type { TableStack } from '../table/stack.js';
import type { Table } from '../table/table.js';
import type { Figure } from './figure.js';

/**
 * A pure function of the table, its input and the job's seed. Input and output are plain data: numbers, strings,
 * booleans, null, arrays, plain objects and typed arrays. A task changes neither the table nor its input.
 */
export interface Task<Input, Output> {
  readonly name: string;
  readonly run: (table: Table, input: Input, random: Random) => Output;
}

/** A value that was sent to the workers once, by `job.share`. */
export interface Shared<Value> {
  readonly $shared: string;
  /** Never set: it only carries the type. */
  readonly $type?: Value;
}

/** A task's input as the plan gives it: any top-level field may be shared, and the task receives the value itself. */
export type Sent<Input> = { readonly [Field in keyof Input]: Input[Field] | Shared<Input[Field]> };

/** What a plan may do. A restarted job runs its plan again, so a plan depends on nothing but its arguments. */
export interface Job {
  /** The root of the job's random streams, as tasks receive it. */
  readonly random: Random;
  /** Runs the task once for each input, and gives the outputs in input order. `label` names the step in progress displays. */
  map<Input, Output>(task: Task<Input, Output>, inputs: readonly Sent<Input>[], label?: string): Promise<Output[]>;
  run<Input, Output>(task: Task<Input, Output>, input: Sent<Input>, label?: string): Promise<Output>;
  /** Says that `count` tasks will follow in several calls of `map`, so that progress displays count them from now. */
  announce?(count: number): void;
  share<Value>(value: Value): Promise<Shared<Value>>;
}

export interface AnalysisResult {
  /** Tidy tables by name. Each is written as `<name>.csv`. */
  readonly tables: Readonly<Record<string, Table | TableStack>>;
  /** The tables that answer the question: the command prints them and the report opens with them. */
  readonly headline?: readonly string[];
  readonly figures?: readonly Figure[];
  /** Whole sentences, each naming the columns that it concerns. */
  readonly warnings?: readonly string[];
  /** Further files by name, such as `graph.dot`. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
}

/** The further tables of a job, by the names that its options give. A task gets one through `job.share`. */
export type Attachments = ReadonlyMap<string, Table>;

export interface Analysis<Options = unknown> {
  readonly name: string;
  /** One line for the list of commands. Built-in analyses have theirs in the registry. */
  readonly summary?: string;
  /** A strict object schema. Each field's description is its help text, and `meta({ placeholder })` names its value. */
  readonly options: z.ZodType<Options> & { readonly shape: Readonly<Record<string, z.ZodType>> };
  readonly tasks: readonly Task<never, unknown>[];
  /** Command lines for `--help`. */
  readonly examples?: readonly string[];
  /** The further tables that the options name. The client reads each name as a path, relative to the job file. */
  attachments?(options: Options): readonly string[];
  /** The learners that the options name, so that a plug-in which supplies one becomes part of the tasks' keys. */
  learners?(options: Options): readonly string[];
  /** The learners that the attachments need, as a saved model does. They count as `learners` do. */
  attachedLearners?(options: Options, attachments: Attachments): readonly string[];
  /** How much a search asks for, counted from the options alone, for a coordinator to hold against its limit. */
  sizes?(options: Options): readonly (readonly [what: string, size: number])[];
  /** Throws `InputError` if the options do not suit the table. It runs before any work starts, so it is quick. */
  check?(table: Table, options: Options, attachments: Attachments): void;
  run(job: Job, table: Table, options: Options, attachments: Attachments): Promise<AnalysisResult>;
}

export function defineTask<Input extends object, Output>(
  name: string,
  run: (table: Table, input: Input, random: Random) => Output,
): Task<Input, Output> {
  return { name, run };
}

export function defineAnalysis<Schema extends z.ZodObject>(
  analysis: Omit<Analysis<z.output<Schema>>, 'options'> & { readonly options: Schema },
): Omit<Analysis<z.output<Schema>>, 'options'> & { readonly options: Schema } {
  return analysis;
}

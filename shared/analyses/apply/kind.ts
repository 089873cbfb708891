/** What a saved model is, and what each kind of model supplies so that `apply` can use it. */
import type * as z from 'zod';
import type { Table } from '../../table/table.js';
import type { AnalysisResult, Job, Task } from '../define.js';
import type { TrainingColumn } from './columns.js';

export interface SavedModel<Data = unknown> {
  /** A name in the registry of kinds. */
  readonly kind: string;
  /** The columns that the model reads or fills. New rows must have them all; their other columns are carried through. */
  readonly columns: readonly TrainingColumn[];
  /** Plain data and typed arrays. */
  readonly data: Data;
}

/** The further tables that `files` gives, by the name of the source that each holds. */
export type SourceFiles = ReadonlyMap<string, { readonly name: string; readonly table: Table }>;

export interface ModelKind<Data = unknown> {
  /**
   * The stored data, field by field. Every later release must read what this admits, so it may only gain optional
   * fields and new alternatives. It is strict, so that a field from a later release is refused and not ignored.
   */
  readonly schema: z.ZodType<Data>;
  /** Whether the parts agree with each other and with the columns, in size and range: a model comes from outside. */
  isConsistent(model: SavedModel<Data>): boolean;
  /** The learners that the model needs, which a plug-in may have to supply. */
  learners?(data: Data): readonly string[];
  /** Refuses new rows and further tables that do not suit the model. A kind without it takes no further table. */
  checkFiles?(table: Table, model: SavedModel<Data>, files: SourceFiles): void;
  readonly tasks: readonly Task<never, unknown>[];
  /**
   * The plan. `table` holds the new rows as they were given, and so does each task's: `alignRows` makes the training
   * columns of them. A row's result depends on that row alone, so any draws for it come from `rowRandom`.
   * The caller has refused rows that cannot be aligned, and warns of unseen levels.
   */
  apply(job: Job, table: Table, model: SavedModel<Data>, files: SourceFiles): Promise<AnalysisResult>;
}

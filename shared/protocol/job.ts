/** A job as it is recorded, its progress, and the manifest of its result. */

import type { ColumnEntry } from '../table/column-type.js';
import type { WriteOptions } from '../table/write-options.js';

export const DEFAULT_SEED = 1;

/** A job as it is asked for. Nothing in it has been checked. */
export interface JobRequest {
  readonly analysis: string;
  /** A name for the data. */
  readonly data: string;
  readonly seed?: unknown;
  readonly options?: unknown;
  readonly write?: unknown;
  /** The versions of plug-ins that the asker expects. */
  readonly plugins?: readonly Named[];
}

/** A table or a plug-in that a job needs: the name that the user knows it by, and the hash of its contents. */
export interface Named {
  readonly name: string;
  readonly hash: string;
}

/** A job with its defaults filled in. */
export interface JobSpec {
  readonly analysis: string;
  /** A name for the data, such as its file's. It is only ever shown, never opened. */
  readonly data: string;
  readonly seed: number;
  readonly options: Readonly<Record<string, unknown>>;
  /** Present only if something in it is set. */
  readonly write?: WriteOptions;
  /** The further tables that the options name, if any. */
  readonly attachments?: readonly Named[];
  /** The plug-ins that the job uses, if any. */
  readonly plugins?: readonly Named[];
}

/** A plan adds tasks as it goes, so `total` may grow. */
export interface Progress {
  /** The step that is running, such as `chains`. */
  readonly stage: string;
  /** Tasks finished, the reused ones included. */
  readonly done: number;
  readonly total: number;
  /** Tasks answered from stored results. */
  readonly reused: number;
}

export const MANIFEST_FILE = 'result.json';
export const REPORT_FILE = 'report.html';
export const RESULT_FORMAT_VERSION = 1;

/** A result's files have plain names, which cannot lead out of their folder. */
export function isResultFileName(name: string): boolean {
  return /^\w[\w-]{0,99}\.[a-z]{1,10}$/.test(name);
}

export interface TableEntry {
  readonly name: string;
  readonly file: string;
  readonly rows: number;
  readonly columns: readonly ColumnEntry[];
}

/** The contents of `result.json`. */
export interface Manifest {
  readonly formatVersion: number;
  readonly engineVersion: string;
  readonly job: JobSpec;
  readonly data: { readonly hash: string; readonly rows: number; readonly columns: number };
  readonly warnings: readonly string[];
  readonly tables: readonly TableEntry[];
  /** The names of the tables that answer the question. */
  readonly headline: readonly string[];
  /** Every file of the result but this one. */
  readonly files: readonly string[];
}

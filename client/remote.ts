import type { FileSink } from '../coordinator/executor.js';
import { RunError } from '../shared/errors.js';
import type { JobSpec, Manifest, Progress } from '../shared/protocol/job.js';
import type { Value } from '../shared/protocol/value.js';

export interface RemoteRun {
  readonly server: string;
  readonly spec: JobSpec;
  readonly value: Value;
  readonly sink: FileSink;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export function runRemote({ server }: RemoteRun): Promise<Manifest> {
  throw new RunError(`${server}: this build runs jobs only on local threads`);
}

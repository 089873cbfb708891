/** The failures that are told to users in plain words. Any other error is a defect in Lacuna. */

/** The input or options were refused (exit status 2). The message gives the value, the rule and the remedy. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** Work could not be done for a stated reason that is not the input's fault (exit status 1). */
export class RunError extends Error {
  override readonly name = 'RunError';
}

/** An error as plain data, which keeps its kind between threads and processes. */
export interface Failure {
  readonly kind: 'input' | 'run';
  readonly message: string;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function toFailure(error: unknown): Failure {
  return { kind: error instanceof InputError ? 'input' : 'run', message: messageOf(error) };
}

export function fromFailure({ kind, message }: Failure): InputError | RunError {
  return kind === 'input' ? new InputError(message) : new RunError(message);
}

/** The `code` of one of Node's system errors, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** Defaults that the command's help shows, kept apart so that showing it loads no service. */

export const DEFAULT_TASK_TIMEOUT_SECONDS: number = 6 * 60 * 60;

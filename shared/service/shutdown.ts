/** Turns the operating system's requests to stop into an abort signal. */

/**
 * Aborts at the first SIGINT, SIGTERM or SIGHUP, or when a parent that holds a channel to this process has gone. A
 * second signal calls `onInsist`.
 */
export function stopSignal(onInsist: () => void): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(name, () => (controller.signal.aborted ? onInsist() : controller.abort()));
  }
  process.once('disconnect', () => controller.abort());
  process.channel?.unref();
  return controller.signal;
}

export function aborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    else signal.addEventListener('abort', () => resolve(), { once: true });
  });
}

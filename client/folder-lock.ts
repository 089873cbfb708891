/** Keeps two runs out of one result folder. A lock left by a process that has died is taken over. */
import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { codeOf, InputError } from '../shared/errors.js';

const TOUCH_MS = 5_000;
/** A holder on another host cannot be asked, and a process number may be reused, so a holder also touches its lock. */
const STALE_MS = 60_000;
/** The locks that this process holds. A restarted container has the same process number as the one that died. */
const held = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

function liveHolder(path: string): string | undefined {
  if (held.has(path)) return 'another run in this process';
  const [, pid, host] = /^(\d+) (.*)$/.exec(readFileSync(path, 'utf8')) ?? [];
  if (!pid || Date.now() - statSync(path).mtimeMs > STALE_MS) return undefined;
  if (host === hostname() && (Number(pid) === process.pid || !isRunning(Number(pid)))) return undefined;
  return `process ${pid} on ${host}`;
}

/** Gives the function that releases the lock. `path` is absolute; `folder` is for the message. */
export function lockFolder(path: string, folder: string): () => void {
  const claim = `${process.pid} ${hostname()}`;
  try {
    writeFileSync(path, claim, { flag: 'wx' });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    const holder = liveHolder(path);
    if (holder) throw new InputError(`out: ${holder} is writing to ${folder}; wait for it, or choose another folder`);
    writeFileSync(path, claim);
  }
  held.add(path);
  const timer = setInterval(() => {
    if (statSync(path, { throwIfNoEntry: false })) utimesSync(path, new Date(), new Date());
  }, TOUCH_MS).unref();
  return () => {
    clearInterval(timer);
    held.delete(path);
    rmSync(path, { force: true });
  };
}

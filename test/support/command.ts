/** Runs the built command as a user would. */
import { spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const COMMAND = resolve('dist/lacuna.js');

export function startCommand(args: readonly string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  // Node takes longer to parse extra certificates than to start, and these commands reach only loopback.
  const env = options.env ?? { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const child = spawn(process.execPath, [COMMAND, ...args], { ...options, env });
  const text = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (chunk) => {
      text[stream] += chunk;
    });
  }
  const ended = new Promise<typeof text & { status: number | null }>((done) =>
    child.on('close', (status) => done({ ...text, status })),
  );
  return { child, ended };
}

export function lacuna(...args: string[]) {
  return startCommand(args).ended;
}

/** A folder with the given files, removed when the test ends. */
export function scratchFolder(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  return folder;
}

/** The text of each file of a result folder. */
export function resultFiles(folder: string): Record<string, string> {
  const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'latin1')]));
}

/** Splits a command line as a shell would, for plain words and quoted ones. */
export function wordsOf(line: string): string[] {
  return [...line.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map(([, double, single, plain]) => double ?? single ?? plain);
}

/** Copies a result's model to the file that `saveModel` names. Only an earlier model is ever replaced. */
import { randomUUID } from 'node:crypto';
import { constants, existsSync, realpathSync, statSync } from 'node:fs';
import { access, mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { startsAsModel } from '../shared/analyses/apply/file.js';
import { codeOf, InputError, messageOf } from '../shared/errors.js';

const PROBE_BYTES = 64;
const RESULT_NAMES = /^\.lacuna$|\.(csv|json|html)$/i;

/** The folder and its files may not exist until the job ends, when it would be too late to say so. */
export function refuseResultPath(path: string, out: string): void {
  const [file, folder] = [resolve(path), resolve(out)];
  const holdsFolder = (folder + sep).startsWith(file + sep);
  if (holdsFolder || (dirname(file) === folder && RESULT_NAMES.test(basename(file)))) {
    throw new InputError(`saveModel: ${path} would clash with the result folder, ${out}; use a name such as my.lacuna`);
  }
}

async function isModelFile(path: string): Promise<boolean> {
  if (!statSync(path).isFile()) return false;
  const file = await open(path);
  try {
    return startsAsModel((await file.read(Buffer.alloc(PROBE_BYTES))).buffer);
  } finally {
    await file.close();
  }
}

async function refuseExisting(path: string, inputs: readonly string[]): Promise<void> {
  if (inputs.some((input) => existsSync(input) && realpathSync(input) === realpathSync(path))) {
    throw new InputError(`saveModel: ${path} is an input of this job; choose another file`);
  }
  if (await isModelFile(path)) return;
  throw new InputError(`saveModel: ${path} is not a model, and would be overwritten; move it, or choose another file`);
}

/** Refuses a path that a model must not or cannot be written to. Gives the file that it leads to. */
export async function checkModelPath(path: string, inputs: readonly string[]): Promise<string> {
  if (/[\\/]$/.test(path)) throw new InputError(`saveModel: ${path} is a folder; name a file in it`);
  try {
    if (existsSync(path)) await refuseExisting(path, inputs);
    const target = existsSync(path) ? realpathSync(path) : path;
    await mkdir(dirname(target), { recursive: true });
    await access(dirname(target), constants.W_OK);
    return target;
  } catch (error) {
    if (!codeOf(error)) throw error;
    throw new InputError(`saveModel: cannot write to ${path} (${messageOf(error)}); choose a file that can be written`);
  }
}

/** The file appears whole or not at all. The path is checked again, since the job may have taken long. */
export async function writeModel(path: string, bytes: Uint8Array, inputs: readonly string[]): Promise<void> {
  const target = await checkModelPath(path, inputs);
  const staged = join(dirname(target), `.lacuna-${randomUUID()}`);
  // A model may hold observed values, so one that was private stays so.
  const mode = statSync(target, { throwIfNoEntry: false })?.mode;
  try {
    await writeFile(staged, bytes, { flag: 'wx', flush: true, mode });
    await rename(staged, target);
  } finally {
    await rm(staged, { force: true });
  }
}

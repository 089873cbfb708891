/**
 * The output folder. It holds a complete result exactly when `result.json` is there: files are staged in `.lacuna/`,
 * and moved in with the manifest last. Only files that an earlier result put there are replaced or removed.
 */
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { FileSink } from '../coordinator/executor.js';
import { codeOf, InputError, messageOf, RunError } from '../shared/errors.js';
import { ENGINE_VERSION } from '../shared/generated/version.js';
import { isResultFileName, MANIFEST_FILE, REPORT_FILE } from '../shared/protocol/job.js';
import { quote } from '../shared/wording.js';
import { Checkpoints } from './checkpoints.js';
import { lockFolder } from './folder-lock.js';

const WORK_FOLDER = '.lacuna';
/** While files are moved in there is no manifest, so this lists them, one a line. */
const MOVING_FILE = 'moving';
const CHECKPOINT_PREFIX = 'checkpoints-';

/** The files that a manifest lists, itself included; none if the file is someone else's. */
function filesOfManifest(path: string): string[] {
  try {
    const { engineVersion, files } = JSON.parse(readFileSync(path, 'utf8')) as Record<string, unknown>;
    return typeof engineVersion === 'string' && Array.isArray(files) ? [...files.map(String), MANIFEST_FILE] : [];
  } catch {
    return [];
  }
}

export class ResultFolder {
  readonly path: string;
  readonly #work: string;
  readonly #staging: string;
  readonly #unlock: () => void;
  /** The staged files, each with the promise that it has reached the disk. */
  readonly #staged = new Map<string, Promise<void>>();
  #checkpoints: { readonly name: string; readonly log: Checkpoints } | undefined;

  /** `inputs` are the paths of the files that the job reads, which a result must not replace. */
  constructor(path: string, inputs: readonly string[] = []) {
    this.path = path;
    this.#work = join(path, WORK_FOLDER);
    this.#staging = join(this.#work, 'staging');
    this.#refuseForeign([MANIFEST_FILE, REPORT_FILE]);
    this.#refuseInputs(inputs);
    try {
      mkdirSync(this.#work, { recursive: true });
      this.#unlock = lockFolder(join(realpathSync(this.#work), 'lock'), path);
    } catch (error) {
      if (!codeOf(error)) throw error;
      throw new InputError(`out: cannot write to ${path} (${messageOf(error)}); choose a folder that can be written`);
    }
    rmSync(this.#staging, { recursive: true, force: true });
    mkdirSync(this.#staging);
  }

  /** The checkpoints for one table. Those of other tables and versions go when this run completes. */
  checkpoints(tableHash: string): Checkpoints {
    const name = `${CHECKPOINT_PREFIX}${ENGINE_VERSION}-${tableHash.slice(0, 16)}`;
    this.#checkpoints = { name, log: new Checkpoints(join(this.#work, name)) };
    return this.#checkpoints.log;
  }

  readonly sink: FileSink = async (name, chunks) => {
    if (!isResultFileName(name)) throw new RunError(`a result cannot hold a file named ${quote(name)}`);
    this.#refuseForeign([name]);
    const file = await open(join(this.#staging, name), 'w');
    try {
      for await (const chunk of chunks) writeFileSync(file.fd, chunk);
    } catch (error) {
      await file.close();
      throw error;
    }
    const synced = file.datasync().finally(() => file.close());
    synced.catch(() => {}); // It is awaited by the commit.
    this.#staged.set(name, synced);
    if (name === MANIFEST_FILE) await this.#commit();
  };

  async close(): Promise<void> {
    await Promise.allSettled(this.#staged.values());
    this.#checkpoints?.log.close();
    rmSync(this.#staging, { recursive: true, force: true });
    this.#unlock();
  }

  #owned(): string[] {
    const moving = join(this.#work, MOVING_FILE);
    const listed = existsSync(moving) ? readFileSync(moving, 'utf8').split('\n') : [];
    return [...filesOfManifest(join(this.path, MANIFEST_FILE)), ...listed].filter(isResultFileName);
  }

  #refuseForeign(names: readonly string[]): void {
    const owned = this.#owned();
    const foreign = names.find((name) => !owned.includes(name) && existsSync(join(this.path, name)));
    if (!foreign) return;
    throw new InputError(
      `out: ${join(this.path, foreign)} is not from an earlier result, and would be overwritten; ` +
        'move it, or choose another folder',
    );
  }

  #refuseInputs(inputs: readonly string[]): void {
    const real = (paths: readonly string[]): string[] => paths.filter(existsSync).map((path) => realpathSync(path));
    const replaced = real(this.#owned().map((name) => join(this.path, name)));
    const input = real(inputs).find((path) => replaced.includes(path));
    if (input) throw new InputError(`out: the new result would replace its own input, ${input}; choose another folder`);
  }

  async #commit(): Promise<void> {
    await Promise.all(this.#staged.values());
    const old = this.#owned();
    const moving = join(this.#work, MOVING_FILE);
    writeFileSync(moving, [...old, ...this.#staged.keys()].join('\n'));
    for (const name of [MANIFEST_FILE, ...old]) rmSync(join(this.path, name), { force: true });
    for (const name of this.#staged.keys()) renameSync(join(this.#staging, name), join(this.path, name));
    rmSync(moving);
    if (!this.#checkpoints) return;
    for (const name of readdirSync(this.#work)) {
      if (name.startsWith(CHECKPOINT_PREFIX) && name !== this.#checkpoints.name) rmSync(join(this.#work, name));
    }
  }
}

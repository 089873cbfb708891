/** Reads a job from a JSON or YAML file. */
import { readFile, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import * as z from 'zod';
import { resolveOptions } from '../coordinator/resolve.js';
import { loadAnalysis } from '../shared/analyses/registry.js';
import { codeOf, InputError, messageOf } from '../shared/errors.js';
import { readOptions } from '../shared/table/read-options.js';
import { validate } from '../shared/validate.js';
import type { Order } from './execute.js';
import { checkJobFields } from './job-fields.js';
import { parseJobText } from './job-text.js';
import { withWantedTypes } from './job-values.js';

const MOST_BYTES = 16 << 20;

async function bytesOf(path: string): Promise<Uint8Array> {
  try {
    if ((await stat(path)).size <= MOST_BYTES) return await readFile(path);
  } catch (error) {
    const fault = codeOf(error) === 'ENOENT' ? 'there is no such file' : `it cannot be read (${messageOf(error)})`;
    throw new InputError(`${fault}; give the path of a job file`);
  }
  throw new InputError('it is larger than 16 MiB; give a job file, which names the data under "data"');
}

export async function readJobFile(
  path: string,
  onNotice: (notice: string) => void,
): Promise<Order & { readonly data: string }> {
  const beside = (file: string): string => (isAbsolute(file) || file === '-' ? file : join(dirname(path), file));
  try {
    const given = checkJobFields(parseJobText(await bytesOf(path), (notice) => onNotice(`${path}: ${notice}`)));
    const fields = {
      ...given,
      seed: withWantedTypes(z.int(), given.seed),
      options: withWantedTypes((await loadAnalysis(given.analysis)).options, given.options),
      read: withWantedTypes(readOptions, given.read),
    };
    const data = validate(z.string().min(1), fields.data, ['data']);
    const { annotations } = validate(readOptions, fields.read ?? {}, ['read']);
    await resolveOptions({ ...fields, data });
    return {
      ...fields,
      ...(annotations && { read: { ...(fields.read as object), annotations: beside(annotations) } }),
      base: dirname(path),
      data: beside(data),
    };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

/** Reads a job from a JSON or YAML file. One parser serves both, and gives the line of a mistake. */
import { readFile } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import { parseDocument } from 'yaml';
import * as z from 'zod';
import { resolveOptions } from '../coordinator/resolve.js';
import { codeOf, InputError, messageOf } from '../shared/errors.js';
import { validate } from '../shared/validate.js';
import type { Order } from './execute.js';
import { checkJobFields } from './job-fields.js';

async function textOf(path: string): Promise<string> {
  try {
    return await readFile(path, 'utf8');
  } catch (error) {
    const fault = codeOf(error) === 'ENOENT' ? 'there is no such file' : `it cannot be read (${messageOf(error)})`;
    throw new InputError(`${fault}; give the path of a job file`);
  }
}

function parse(text: string): unknown {
  const document = parseDocument(text);
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw new InputError(`${fault.message.split('\n')[0].replace(/:$/, '')}; correct the JSON or YAML there`);
  try {
    return document.toJS();
  } catch (error) {
    throw new InputError(messageOf(error));
  }
}

export async function readJobFile(path: string): Promise<Order & { readonly data: string }> {
  try {
    const fields = checkJobFields(parse(await textOf(path)));
    const data = validate(z.string().min(1), fields.data, ['data']);
    await resolveOptions({ ...fields, data });
    return { ...fields, base: dirname(path), data: isAbsolute(data) ? data : join(dirname(path), data) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

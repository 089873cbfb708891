/** Reads a table from a file or a stream of bytes. Whatever cannot be read for certain is refused, never guessed. */
import { open } from 'node:fs/promises';
import { codeOf, InputError } from '../errors.js';
import { TableBuilder } from './csv/builder.js';
import { readText } from './csv/read-text.js';
import type { ReadOptions } from './read-options.js';
import type { Table } from './table.js';

const READ_BYTES = 1 << 20;
const FILE_PROBLEMS = new Map([
  ['ENOENT', 'no such file; check the path'],
  ['ENOTDIR', 'no such file; check the path'],
  ['ENAMETOOLONG', 'the name is too long for a file; check the path'],
  ['ELOOP', 'its symbolic links form a loop; check the path'],
  ['EISDIR', 'this is a folder; name a CSV file in it'],
  ['EACCES', 'permission to read it was denied; check who owns the file'],
  ['EPERM', 'permission to read it was denied; check who owns the file'],
]);

/** Every chunk is the same buffer, filled again. */
async function* fileChunks(path: string): AsyncGenerator<Uint8Array> {
  const file = await open(path);
  try {
    const buffer = new Uint8Array(READ_BYTES);
    for (let read = await file.read(buffer); read.bytesRead > 0; read = await file.read(buffer)) {
      yield buffer.subarray(0, read.bytesRead);
    }
  } finally {
    await file.close();
  }
}

/** Reads a table from chunks of a CSV file, which may be cut anywhere. `name` stands for the file in messages. */
export async function parseTable(
  source: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  name: string,
  options: ReadOptions = {},
  like?: Table,
): Promise<Table> {
  const builder = new TableBuilder(name, options, like);
  await readText(source, name, options, builder);
  return builder.finish();
}

/** Reads a further table of a job, whose columns may be those of the main table, `like`. */
export async function readTableLike(path: string, options: ReadOptions, like?: Table): Promise<Table> {
  try {
    return await parseTable(fileChunks(path), path, options, like);
  } catch (error) {
    const problem = FILE_PROBLEMS.get(codeOf(error) ?? '');
    throw problem ? new InputError(`${path}: ${problem}`) : error;
  }
}

/** Reads a CSV file. */
export function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  return readTableLike(path, options);
}

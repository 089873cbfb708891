/** Reads a table from a file or a stream of bytes. Whatever cannot be read for certain is refused, never guessed. */
import { open, stat } from 'node:fs/promises';
import { codeOf, InputError } from '../errors.js';
import { TableBuilder } from './csv/builder.js';
import type { Chunks } from './csv/chunks.js';
import { readText } from './csv/read-text.js';
import { companionsOf, withCompanions } from './formats/companions.js';
import { readFormat } from './formats/read-format.js';
import type { ParseOptions, ReadOptions } from './read-options.js';
import { annotated } from './reshape.js';
import type { Table } from './table.js';

const STANDARD_INPUT = '-';

const READ_BYTES = 1 << 20;
const FILE_PROBLEMS = new Map([
  ['ENOENT', 'no such file; check the path'],
  ['ENOTDIR', 'no such file; check the path'],
  ['ENAMETOOLONG', 'the name is too long for a file; check the path'],
  ['ELOOP', 'its symbolic links form a loop; check the path'],
  ['EISDIR', 'this is a folder; name a data file in it'],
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

/** The size of a file, and what a server holds an upload to. */
interface Bounds {
  readonly size?: number;
  readonly unpackedMb?: number;
  /** Sees the table as delimited text on its way to the reader, and may refuse it. */
  readonly watch?: (text: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>;
}

/** Reads a table from chunks of a file in any format, which may be cut anywhere. `name` stands for it in messages. */
export function parseTable(
  source: Chunks,
  name: string,
  options: ParseOptions = {},
  like?: Table,
  bounds?: Bounds,
): Promise<Table> {
  if (options.annotations !== undefined) {
    throw new InputError('annotations: an upload cannot name a file; add the columns to the table');
  }
  return readFormat(source, {
    name,
    options,
    size: bounds?.size,
    unpackedMb: bounds?.unpackedMb,
    async readText(text, label, settled, size) {
      const builder = new TableBuilder(label, settled, like, size);
      await readText(bounds?.watch?.(text) ?? text, label, settled, builder, size);
      return builder.finish();
    },
  });
}

function standardInput(): Chunks {
  if (process.stdin.isTTY) throw new InputError('standard input is a terminal; pipe a table into it, or name a file');
  if (process.stdin.readableEnded) throw new InputError('standard input can be read only once; name a file');
  return process.stdin;
}

async function readFile(path: string, options: ReadOptions, like?: Table): Promise<Table> {
  if (path === STANDARD_INPUT) return parseTable(standardInput(), 'standard input', options, like);
  try {
    const companions = companionsOf(path);
    const transpose = options.transpose ?? companions !== undefined;
    const { size } = await stat(path);
    const table = await parseTable(fileChunks(path), path, { ...options, transpose }, like, { size });
    return companions && transpose ? await withCompanions(table, companions, options) : table;
  } catch (error) {
    const problem = FILE_PROBLEMS.get(codeOf(error) ?? '');
    throw problem ? new InputError(`${path}: ${problem}`) : error;
  }
}

/** Reads a further table of a job, whose columns may be those of the main table, `like`. */
export async function readTableLike(path: string, given: ReadOptions, like?: Table): Promise<Table> {
  const { annotations, ...options } = given;
  const table = await readFile(path, options, like);
  if (annotations === undefined) return table;
  const { encoding, levelCase, onNotice } = options;
  return annotated(table, await readFile(annotations, { encoding, levelCase, onNotice }), annotations);
}

/** Reads a data file, or standard input if the path is `-`. */
export function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  return readTableLike(path, options);
}

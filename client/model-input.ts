/** Reads the saved model of an `apply` job, and then the new rows with the types of its training columns. */
import { readFile, stat } from 'node:fs/promises';
import { withTrainedSpellings } from '../shared/analyses/apply/align.js';
import { modelAttachment, openModel } from '../shared/analyses/apply/open.js';
import { codeOf, InputError, messageOf } from '../shared/errors.js';
import { readTableLike } from '../shared/table/read.js';
import type { ReadOptions } from '../shared/table/read-options.js';
import { makeTable, type Table } from '../shared/table/table.js';

/** In base64, a larger file would not fit in a string. */
const MOST_MIB = 380;

async function bytesOf(path: string): Promise<Uint8Array> {
  try {
    if ((await stat(path)).size <= MOST_MIB * 2 ** 20) return await readFile(path);
  } catch (error) {
    const fault = codeOf(error) === 'ENOENT' ? 'there is no such file' : `it cannot be read (${messageOf(error)})`;
    throw new InputError(`${path}: ${fault}; give a file that --save-model wrote`);
  }
  throw new InputError(`${path}: a model may have up to ${MOST_MIB} MiB; save a smaller one, as with fewer trees`);
}

export async function readModelAndRows(
  path: string,
  data: string | Table,
  read: ReadOptions,
): Promise<{ attachment: Table; table: Table }> {
  const attachment = modelAttachment(await bytesOf(path));
  const { columns } = openModel(attachment, path).model;
  if (typeof data !== 'string') return { attachment, table: data };
  // An ordered factor is read as a plain one, which may have a level that is new.
  const trained = columns.map((column) => [
    column.name,
    column.type === 'number' ? (column.format ?? 'number') : 'factor',
  ]);
  const types = { ...Object.fromEntries(trained), ...read.types };
  // Read as a further table, it may lack typed columns: the analysis then names them all at once.
  const table = await readTableLike(data, { ...read, types }, makeTable([]));
  return { attachment, table: read.levelCase === 'merge' ? withTrainedSpellings(table, columns) : table };
}

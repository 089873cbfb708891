/** Opens a stored result: its manifest, and its tables with the types that they were written with. */
import { createReadStream, existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, InputError, messageOf } from '../shared/errors.js';
import {
  isResultFileName,
  MANIFEST_FILE,
  type Manifest,
  RESULT_FORMAT_VERSION,
  type TableEntry,
} from '../shared/protocol/job.js';
import { typeOfEntry } from '../shared/table/column-type.js';
import { parseTable } from '../shared/table/read.js';
import type { Table } from '../shared/table/table.js';

/** What a job gives. */
export interface Result {
  /** Tidy tables by name. `toRows` turns one into objects. */
  readonly tables: Readonly<Record<string, Table>>;
  readonly warnings: readonly string[];
}

export function parseResultTable(
  entry: TableEntry,
  source: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  name: string,
): Promise<Table> {
  const types = Object.fromEntries(entry.columns.map((column) => [column.name, typeOfEntry(column)]));
  return parseTable(source, name, {
    types,
    encoding: 'utf-8',
    decimal: 'point',
    delimiter: 'comma',
    headerRow: 1,
    asWritten: true,
  });
}

export async function readResultTable(folder: string, entry: TableEntry): Promise<Table> {
  const path = join(folder, entry.file);
  if (!isResultFileName(entry.file) || !existsSync(path)) {
    throw new InputError(`${path}: this table of the result is absent; run the job again`);
  }
  const table = await parseResultTable(entry, createReadStream(path, { highWaterMark: 1 << 20 }), path);
  if (table.rowCount === entry.rows) return table;
  throw new InputError(`${path}: it has ${table.rowCount} rows, but had ${entry.rows} when written; run the job again`);
}

async function readManifest(folder: string): Promise<Manifest> {
  const path = join(folder, MANIFEST_FILE);
  let manifest: Partial<Manifest> | null;
  try {
    manifest = JSON.parse(await readFile(path, 'utf8')) as Partial<Manifest> | null;
  } catch (error) {
    const fault = codeOf(error) === 'ENOENT' ? 'there is no finished result here' : messageOf(error);
    throw new InputError(`${path}: ${fault}; run the job with this folder as its output`);
  }
  if (Number(manifest?.formatVersion) > RESULT_FORMAT_VERSION) {
    throw new InputError(`${path}: format version ${manifest?.formatVersion} is newer than this Lacuna; upgrade it`);
  }
  if (manifest?.formatVersion !== RESULT_FORMAT_VERSION || !Array.isArray(manifest.tables)) {
    throw new InputError(`${path}: this is not a Lacuna result; give the output folder of a job`);
  }
  return manifest as Manifest;
}

/** Reads the output folder of a finished job. */
export async function readResult(folder: string): Promise<Result> {
  const { tables, warnings } = await readManifest(folder);
  const entries: [string, Table][] = [];
  for (const entry of tables) entries.push([entry.name, await readResultTable(folder, entry)]);
  return { tables: Object.fromEntries(entries), warnings };
}

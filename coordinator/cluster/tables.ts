/** The tables that clients upload. They are values like any other, but come from outside, so they are checked. */
import * as z from 'zod';
import { InputError } from '../../shared/errors.js';
import type { Named } from '../../shared/protocol/job.js';
import { decodeValue, type EncodedTable, type Value } from '../../shared/protocol/value.js';
import type { Blobs } from '../../shared/service/blobs.js';
import { ValueCache } from '../../shared/service/value-cache.js';
import { type Column, makeTable, type Table } from '../../shared/table/table.js';
import { quote } from '../../shared/wording.js';

/** Enough that a job's table is usually still at hand between its upload, its submission and its run. */
const CACHE_BYTES = 128 * 2 ** 20;

const tableSchema = z.object({
  rowCount: z.int().min(0),
  columns: z.array(
    z.discriminatedUnion('type', [
      z.object({
        type: z.literal('number'),
        name: z.string(),
        values: z.instanceof(Float64Array),
        format: z.enum(['date', 'datetime']).optional(),
      }),
      z.object({
        type: z.literal('factor'),
        name: z.string(),
        levels: z.array(z.string()),
        codes: z.instanceof(Int32Array),
        ordered: z.literal(true).optional(),
      }),
    ]),
  ),
});

function faultOf(column: Column): string | undefined {
  if (column.type === 'number') return undefined;
  const { levels, codes } = column;
  if (new Set(levels).size < levels.length) return 'a level twice';
  return codes.some((code) => code < -1 || code >= levels.length) ? 'a code without a level' : undefined;
}

function parseTable(bytes: Uint8Array): Table {
  try {
    return tableSchema.parse(decodeValue(bytes));
  } catch (error) {
    throw error instanceof InputError ? error : new InputError('the value is not a table; upload the table as CSV');
  }
}

export function decodeTable(bytes: Uint8Array): Table {
  const { rowCount, columns } = parseTable(bytes);
  const table = makeTable(columns);
  if (table.rowCount !== rowCount) {
    throw new InputError(`the table claims ${rowCount} rows, but its columns have ${table.rowCount}`);
  }
  for (const column of columns) {
    const fault = faultOf(column);
    if (fault) throw new InputError(`column ${quote(column.name)} has ${fault}`);
  }
  return table;
}

export class Tables {
  private readonly cache: ValueCache;

  constructor(private readonly values: Blobs) {
    this.cache = new ValueCache((hash) => values.get(hash), CACHE_BYTES);
  }

  /** Whoever asks is about to use the table, so it is kept from expiring. */
  has(hash: string): Promise<boolean> {
    return this.values.renew(hash);
  }

  async put({ hash, bytes }: Value): Promise<void> {
    await this.values.put(hash, bytes);
    this.cache.keep(hash, bytes);
  }

  async getNamed(tables: readonly Named[] = []): Promise<Map<string, EncodedTable>> {
    const found = new Map<string, EncodedTable>();
    for (const { name, hash } of tables) found.set(name, await this.get(hash));
    return found;
  }

  async get(hash: string): Promise<EncodedTable> {
    const bytes = (await this.has(hash)) && (await this.cache.get(hash));
    if (!bytes) throw new InputError(`table: none has the hash ${hash}; upload it to /v1/tables first`);
    return { table: decodeTable(bytes), value: { hash, bytes } };
  }
}

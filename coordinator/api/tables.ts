/** /v1/tables: a table is uploaded once, and known from then on by the hash of its encoded form. */
import { Hono } from 'hono';
import { VALUE_CONTENT_TYPE } from '../../shared/protocol/api.js';
import { hashOf } from '../../shared/protocol/codec.js';
import { hashSchema } from '../../shared/protocol/messages.js';
import { type EncodedTable, encodeTable } from '../../shared/protocol/value.js';
import { errorResponse } from '../../shared/service/http.js';
import { parseTable } from '../../shared/table/read.js';
import type { ReadOptions } from '../../shared/table/read-options.js';
import type { Cluster } from '../cluster/job-runner.js';
import { decodeTable } from '../cluster/tables.js';

/** `?na=-99&factor=site&number=dose`, each as often as needed. */
function readOptionsOf(query: URLSearchParams): ReadOptions {
  const types = (['number', 'factor'] as const).flatMap((type) => query.getAll(type).map((column) => [column, type]));
  return { na: query.getAll('na'), types: Object.fromEntries(types) };
}

async function readUpload(request: Request): Promise<EncodedTable> {
  if (request.headers.get('content-type') === VALUE_CONTENT_TYPE) {
    const bytes = new Uint8Array(await request.arrayBuffer());
    return { table: decodeTable(bytes), value: { hash: hashOf(bytes), bytes } };
  }
  const table = await parseTable(request.body ?? [], 'upload', readOptionsOf(new URL(request.url).searchParams));
  return encodeTable(table);
}

export function tableRoutes({ tables }: Cluster): Hono {
  return new Hono()
    .post('/', async (context) => {
      const { table, value } = await readUpload(context.req.raw);
      await tables.put(value);
      return context.json({ table: value.hash, rows: table.rowCount, columns: table.columns.length }, 201);
    })
    .get('/:hash', async (context) => {
      const hash = hashSchema.safeParse(context.req.param('hash')).data;
      if (hash && (await tables.has(hash))) return context.json({ table: hash });
      return errorResponse(404, 'no table has this hash');
    });
}

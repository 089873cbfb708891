/** /v1/tables: a table is uploaded once, and known from then on by the hash of its encoded form. */
import { Hono } from 'hono';
import { InputError } from '../../shared/errors.js';
import { VALUE_CONTENT_TYPE } from '../../shared/protocol/api.js';
import { hashOf } from '../../shared/protocol/codec.js';
import { hashSchema } from '../../shared/protocol/messages.js';
import { type EncodedTable, encodeTable } from '../../shared/protocol/value.js';
import { errorResponse } from '../../shared/service/http.js';
import { parseTable } from '../../shared/table/read.js';
import { type ReadOptions, readOptions } from '../../shared/table/read-options.js';
import { validate } from '../../shared/validate.js';
import type { Cluster } from '../cluster/job-runner.js';
import { decodeTable } from '../cluster/tables.js';
import { checkShape, type Limits, limitedBody, limitedCsv } from './limits.js';

function parsedRead(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError('read: this is not JSON; send an object of read options, such as {"sheet":"Visits"}');
  }
}

/** `?read={"sheet":2}`, and `?na=-99&factor=site&number=dose`, each as often as needed, which add to it. */
function readOptionsOf(query: URLSearchParams): ReadOptions {
  const types = (['number', 'factor'] as const).flatMap((type) => query.getAll(type).map((column) => [column, type]));
  const read = validate(readOptions, parsedRead(query.get('read') ?? '{}'), ['read']);
  return {
    ...read,
    na: [...(read.na ?? []), ...query.getAll('na')],
    types: { ...read.types, ...Object.fromEntries(types) },
  };
}

/** In a buffer of its own, whose alignment the table's columns rely on. */
async function joined(body: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of body) chunks.push(chunk);
  const bytes = new Uint8Array(chunks.reduce((size, { length }) => size + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

async function readUpload(request: Request, limits: Limits, onNotice: (notice: string) => void): Promise<EncodedTable> {
  const body = limitedBody(request, limits.maxUploadMb, "send less, or raise the coordinator's --max-upload-mb");
  if (request.headers.get('content-type') === VALUE_CONTENT_TYPE) {
    const bytes = await joined(body);
    return { table: decodeTable(bytes), value: { hash: hashOf(bytes), bytes } };
  }
  const options = { ...readOptionsOf(new URL(request.url).searchParams), onNotice };
  return encodeTable(
    await parseTable(body, 'upload', options, undefined, {
      unpackedMb: limits.maxUploadMb,
      watch: (text) => limitedCsv(text, limits),
    }),
  );
}

export function tableRoutes({ tables }: Cluster, limits: Limits): Hono {
  return new Hono()
    .post('/', async (context) => {
      const notices: string[] = [];
      const { table, value } = await readUpload(context.req.raw, limits, (notice) => notices.push(notice));
      checkShape(table.rowCount, table.columns.length, limits);
      await tables.put(value);
      return context.json(
        {
          table: value.hash,
          rows: table.rowCount,
          columns: table.columns.length,
          ...(notices.length > 0 && { notices }),
        },
        201,
      );
    })
    .get('/:hash', async (context) => {
      const hash = hashSchema.safeParse(context.req.param('hash')).data;
      if (hash && (await tables.has(hash))) return context.json({ table: hash });
      return errorResponse(404, 'no table has this hash');
    });
}

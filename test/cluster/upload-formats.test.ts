/** An upload takes every format and read option, within the coordinator's limits. */
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Server, TestCluster } from '../support/cluster.js';

const fixture = (name: string) => readFileSync(`test/shared/table/formats/fixtures/${name}`);
const cluster = new TestCluster();
let server: Server;

async function upload(body: Buffer, query: Record<string, string> = {}) {
  const url = `${server.url}/v1/tables?${new URLSearchParams(query)}`;
  const response = await fetch(url, { method: 'POST', body: new Uint8Array(body) });
  return { status: response.status, text: await response.text() };
}

beforeAll(async () => {
  await cluster.startNats();
  server = await cluster.coordinator('0', '--max-upload-mb', '1', '--max-cells', '100');
});

afterAll(() => cluster.stop());

test('a table has one hash in every format, by either way of giving options', async () => {
  const expected = await upload(gzipSync(fixture('air.jsonl')), { factor: 'Month', na: '190' });
  expect(expected.status).toBe(201);
  for (const name of ['air-openpyxl.xlsx', 'air-snappy.parquet', 'air-split.json']) {
    expect(await upload(fixture(name), { read: '{"types":{"Month":"factor"},"na":[190]}' })).toEqual(expected);
  }
});

test.each([
  [fixture('kinds-1900.xlsx'), '{"shet":1}', /did you mean .*sheet/],
  [fixture('kinds-1900.xlsx'), 'sheet', /not JSON/],
  [fixture('kinds-1900.xlsx'), '{"sheet":"Empty"}', /sheet is empty/],
  [gzipSync(`a\n${'x'.repeat(2 << 20)}`), '{}', /unpacks to more than the limit of 1 MiB/],
  [Buffer.from(JSON.stringify({ a: new Array(200).fill(1) })), '{}', /limit of 100 cells/],
])('refusal %#', async (body, read, message) => {
  expect(await upload(body, { read })).toEqual({ status: 422, text: expect.stringMatching(message) });
});

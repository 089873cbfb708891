import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { parseTable, readTable } from '../../../../shared/table/read.js';
import { cellAt, type Table } from '../../../../shared/table/table.js';

const shown = ({ columns, rowCount }: Table) =>
  columns
    .map((column) => `${column.name}:${Array.from({ length: rowCount }, (_, row) => cellAt(column, row))}`)
    .join(' ');
const market = (kind: string, body: string) => `%%MatrixMarket matrix ${kind}\n${body.replaceAll(';', '\n')}`;
const parse = async (text: string | Buffer, options = {}) => shown(await parseTable([Buffer.from(text)], 'm', options));
const GENERAL = 'coordinate integer general';
const COUNTS = market(GENERAL, '% genes by cells;3 2 3;1 1 5;3 1 2;2 2 7;');

describe('Matrix Market', () => {
  it.each([
    [GENERAL, '%;;2 2 2; 2\t1  4 ;1 2 -3', 'V1:0,4 V2:-3,0'],
    ['coordinate real symmetric', '2 2 2;2 1 1.5e1;2 2 NaN', 'V1:0,15 V2:15,'],
    ['coordinate pattern general', '2 2 1;1 2', 'V1:0,0 V2:1,0'],
    ['array real general', '2 3;1;2;3;4;5;6', 'V1:1,2 V2:3,4 V3:5,6'],
    ['array integer symmetric', '2 2;1;2;3', 'V1:1,2 V2:2,3'],
    ['array integer skew-symmetric', '3 3;1;2;3', 'V1:0,1,2 V2:-1,0,3 V3:-2,-3,0'],
  ])('reads %s', async (kind, body, expected) => {
    const text = market(kind, body);
    for (const form of [text, text.replaceAll('\n', '\r\n'), text.replaceAll('\n', '\r'), gzipSync(text)]) {
      expect(await parse(form)).toBe(expected);
    }
  });

  it('reads chunks that are cut anywhere', async () => {
    const entries = Array.from({ length: 9000 }, (_, i) => `${i + 1} 1 ${i}\r;`).join('');
    const bytes = Buffer.from(market(GENERAL, `9000 1 9000;${entries}`));
    const chunks = Array.from({ length: Math.ceil(bytes.length / 11) }, (_, i) => bytes.subarray(11 * i, 11 * i + 11));
    expect(shown(await parseTable(chunks, 'm'))).toBe(`V1:${[...Array(9000).keys()]}`);
  });

  it.each([
    [GENERAL, '2 2 2;1 1 1;1 1 2', 'line 4: row 1, column 1 has a value already'],
    ['coordinate real symmetric', '2 2 2;2 1 1;1 2 2', 'line 4: row 1, column 2 has a value already'],
    [GENERAL, '2 2 1;0 1 1', 'line 3: row 0, column 1 is outside 2 × 2'],
    [GENERAL, '2 2 1;1 3 1', 'line 3: row 1, column 3 is outside'],
    [GENERAL, '2 2 2;1 1 1', 'line 2: it declares 2 entries, but the file holds 1'],
    [GENERAL, '2 2 1;1 1 1;2 2 1', 'line 4: there are more entries'],
    [GENERAL, '2 2 1;1 1', 'line 3: "1 1" must be a row, a column and a value'],
    [GENERAL, '2 2 1;1 1 0x1', 'line 3: "0x1" is not a finite number'],
    [GENERAL, '9999999999 9 1', 'line 2: the table has more than the limit'],
    [GENERAL, '1 100001 1', 'line 2: a row has more than the limit'],
    [GENERAL, '2 2', 'line 2: it must give the numbers'],
    ['coordinate complex general', '1 1 0', 'line 1: "%%MatrixMarket matrix coordinate complex general" is not read'],
  ])('refuses %s, %s', (kind, body, message) => expect(parse(market(kind, body))).rejects.toThrow(message));

  it('holds the dense size of an upload to the limit', async () => {
    const upload = [Buffer.from(market(GENERAL, '1000 1000 0'))];
    await expect(parseTable(upload, 'm', {}, undefined, { unpackedMb: 1 })).rejects.toThrow('limit of 1 MiB');
  });
});

describe('genes by cells', () => {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-cells-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const save = (name: string, content: string | Buffer) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const matrix = save('a_matrix.mtx.gz', gzipSync(COUNTS));
  save('a_features.tsv.gz', gzipSync('E1\tCD4\tGene Expression\nE2\tCD8\tGene Expression\nE3\tCD4\tGene Expression\n'));
  save('a_barcodes.tsv', 'TT-1\r\nAA-1\r\n');
  const csv = save('a.csv', ',TT-1,AA-1\nCD4,5,0\nCD8,0,7\nCD4,2,0\n');
  const expected = '.row:TT-1,AA-1 CD4:5,0 CD8:0,7 CD4_2:2,0';

  it('gives one table from both layouts, with labels by name or in order', async () => {
    for (const labels of ['cell,type\nAA-1,b\nGG-1,c\nTT-1,t\n', 'type\nt\nb\n']) {
      const annotations = save('labels.csv', labels);
      expect(shown(await readTable(matrix, { annotations }))).toBe(`${expected} type:t,b`);
      const table = await readTable(csv, { annotations, transpose: true, duplicateNames: 'number' });
      expect(shown(table)).toBe(`${expected} type:t,b`);
    }
    expect(await parse(COUNTS, { transpose: true })).toBe('V1:5,0 V2:0,7 V3:2,0');
  });

  it('refuses names that do not fit', async () => {
    save('b_genes.tsv', 'E1\nE2\n');
    await expect(readTable(save('b_matrix.mtx', COUNTS))).rejects.toThrow('2 lines, but the matrix has 3 genes');
    await expect(readTable(csv, { transpose: true })).rejects.toThrow('two rows are "CD4"');
    await expect(parse('a,b\n1,2\n', { transpose: true })).rejects.toThrow('first column must hold names');
    const annotations = save('few.csv', 'cell,type\nAA-1,b\n');
    await expect(readTable(matrix, { annotations })).rejects.toThrow('no row for "TT-1"');
  });
});

/** Reads a Parquet file of flat columns, one row group at a time. */
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { decompress } from 'fzstd';
import {
  type AsyncBuffer,
  type Compressors,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from 'hyparquet';
import { InputError } from '../../errors.js';
import { quote, quoteList } from '../../wording.js';
import { checkUnpacked, damaged } from './bytes.js';
import type { Grid, GridRow } from './grid.js';
import { cellReader } from './parquet-cells.js';

const COMPRESSORS: Compressors = {
  GZIP: (page, size) => gunzipSync(page, { maxOutputLength: size + 1 }),
  BROTLI: (page, size) => brotliDecompressSync(page, { maxOutputLength: size + 1 }),
  ZSTD: (page, size) => decompress(page, new Uint8Array(size)),
};
const CODECS = ['UNCOMPRESSED', 'SNAPPY', ...Object.keys(COMPRESSORS)];
const UNNAMED_INDEX = '__index_level_0__';

/** pandas stores its index last, and writes it first in a CSV file. */
function indexFirst(elements: readonly SchemaElement[], metadata: FileMetaData): SchemaElement[] {
  const note = metadata.key_value_metadata?.find(({ key }) => key === 'pandas')?.value;
  const index: unknown[] = JSON.parse(note ?? '{}').index_columns ?? [UNNAMED_INDEX];
  const isIndex = ({ name }: SchemaElement): boolean => index.includes(name);
  return [...elements.filter(isIndex), ...elements.filter((element) => !isIndex(element))];
}

/** Row numbers and row names go without a name, as in a CSV file. An index of moments needs one to be kept. */
function headerName({ name, logical_type: logical }: SchemaElement): string {
  if (name !== UNNAMED_INDEX) return name;
  return logical?.type === 'TIMESTAMP' || logical?.type === 'DATE' ? '.row' : '';
}

function flatColumns(metadata: FileMetaData, name: string): SchemaElement[] {
  const { children } = parquetSchema(metadata);
  const nested = children
    .filter((child) => child.children.length > 0 || child.element.repetition_type === 'REPEATED')
    .map(({ element }) => element.name);
  if (nested.length > 0) {
    throw new InputError(`${name}: lists or records fill ${quoteList(nested)}; flatten or drop each nested column`);
  }
  return indexFirst(
    children.map(({ element }) => element),
    metadata,
  );
}

function checkPages({ row_groups: groups }: FileMetaData, name: string, mebibytes: number): void {
  const chunks = groups.flatMap(({ columns }) => columns.flatMap((column) => column.meta_data ?? []));
  const other = chunks.find(({ codec }) => !CODECS.includes(codec));
  if (other) throw new InputError(`${name}: ${other.codec} compression is not read; save it with snappy, gzip or zstd`);
  const size = chunks.reduce(
    (sum, chunk) => sum + Math.max(Number(chunk.total_uncompressed_size), Number(chunk.num_values)),
    0,
  );
  checkUnpacked(size, name, mebibytes);
}

async function readColumn(
  file: AsyncBuffer,
  metadata: FileMetaData,
  name: string,
  rowStart: number,
  rowEnd: number,
): Promise<unknown[]> {
  const values: unknown[] = [];
  await parquetRead({
    ...{ file, metadata, rowStart, rowEnd, columns: [name], compressors: COMPRESSORS, utf8: false },
    onChunk: (chunk) => {
      const { columnData } = chunk;
      for (let i = 0; i < columnData.length; i++) values[chunk.rowStart - rowStart + i] = columnData[i];
    },
  });
  if (values.length !== rowEnd - rowStart) throw new RangeError('the column is cut short');
  return values;
}

async function* gridRows(file: AsyncBuffer, name: string, mebibytes: number): AsyncGenerator<GridRow> {
  try {
    const metadata = await parquetMetadataAsync(file, { geoparquet: false });
    const elements = flatColumns(metadata, name);
    checkPages(metadata, name, mebibytes);
    yield { place: 0, cells: elements.map(headerName) };
    const readers = elements.map((element) => cellReader(element, `${name}, column ${quote(element.name)}`));
    let start = 0;
    for (const group of metadata.row_groups) {
      const count = Number(group.num_rows);
      const columns: unknown[][] = [];
      for (const element of elements)
        columns.push(await readColumn(file, metadata, element.name, start, start + count));
      for (let row = 0; row < count; row++) {
        const cells = columns.map((values, column) => (values[row] == null ? null : readers[column](values[row])));
        yield { place: start + row + 1, cells };
      }
      start += count;
    }
  } catch (error) {
    throw error instanceof InputError ? error : damaged(name, 'Parquet file');
  }
}

export function parquetGrid(bytes: Buffer, name: string, mebibytes: number): Grid {
  const slice = (start: number, end?: number): ArrayBuffer => new Uint8Array(bytes.subarray(start, end)).buffer;
  return { name, unit: 'row', rows: gridRows({ byteLength: bytes.length, slice }, name, mebibytes) };
}

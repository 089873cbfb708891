/** Sends a stream of bytes to the reader of its format. The readers of other formats than text load on first use. */
import { InputError } from '../../errors.js';
import type { Chunks } from '../csv/chunks.js';
import type { ReadOptions } from '../read-options.js';
import { transposed } from '../reshape.js';
import type { Table } from '../table.js';
import { gather, gunzip, peek } from './bytes.js';
import { detectFormat, type Format } from './detect.js';
import { type Grid, GridText } from './grid.js';

export interface Reading {
  readonly name: string;
  readonly options: ReadOptions;
  /** The most that a packed file may unpack to. */
  readonly unpackedMb?: number;
  /** The bytes in the file, where that is known beforehand. */
  readonly size?: number;
  /** Reads delimited text, which every format ends as. */
  readonly readText: (
    text: AsyncIterable<Uint8Array>,
    name: string,
    options: ReadOptions,
    size?: number,
  ) => Promise<Table>;
}

const UNPACKED_MB = 8192;
/** These formats are held whole in memory; a workbook's limit also holds for its unpacked parts. */
const HELD_MB = { json: 256, xlsx: 1024, parquet: 2048 };

async function gridOf(format: keyof typeof HELD_MB, chunks: Chunks, reading: Reading): Promise<Grid> {
  const { name, options, unpackedMb = UNPACKED_MB } = reading;
  const bytes = await gather(chunks, name, HELD_MB[format]);
  if (format === 'json') return (await import('./json.js')).jsonGrid(bytes, name);
  if (format === 'parquet') return (await import('./parquet.js')).parquetGrid(bytes, name, unpackedMb);
  return (await import('./xlsx.js')).xlsxGrid(bytes, name, Math.min(unpackedMb, HELD_MB.xlsx), options.sheet);
}

/** Only a sheet can have titles above its header. */
async function readGrid(grid: Grid, format: Format, { options, readText }: Reading): Promise<Table> {
  const headerRow = format === 'xlsx' ? options.headerRow : 1;
  const text = new GridText(grid, options.decimal === 'comma' ? ',' : '.', headerRow);
  const onNotice = (notice: string): void => options.onNotice?.(text.relocate(notice));
  try {
    return await readText(text.chunks(), grid.name, {
      ...options,
      headerRow,
      onNotice,
      delimiter: 'comma',
      encoding: 'utf-8',
    });
  } catch (error) {
    throw text.relocateError(error);
  }
}

export async function readFormat(source: Chunks, reading: Reading, wasPacked = false): Promise<Table> {
  const { name, options, unpackedMb = UNPACKED_MB } = reading;
  const { start, chunks, close } = await peek(source);
  try {
    const format = detectFormat(start, name);
    if (format === 'mtx') return await (await import('./matrix-market.js')).readMatrixMarket(chunks, reading);
    if (format !== 'gzip') {
      const table = await (format === 'text'
        ? reading.readText(chunks, name, options, wasPacked ? undefined : reading.size)
        : readGrid(await gridOf(format, chunks, reading), format, reading));
      return options.transpose ? transposed(table, name, options) : table;
    }
    if (wasPacked) throw new InputError(`${name}: it is packed with gzip twice; unpack it first`);
    return await readFormat(gunzip(chunks, name, unpackedMb), reading, true);
  } finally {
    await close();
  }
}

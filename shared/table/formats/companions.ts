/** The files that 10x Genomics puts beside `matrix.mtx`: the genes of its rows and the barcodes of its columns, without headers. */
import { createReadStream, existsSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { counted, quoteList } from '../../wording.js';
import { utf8Chunks } from '../csv/decode.js';
import { columnNames, ROW_NAMES } from '../csv/names.js';
import type { ReadOptions } from '../read-options.js';
import { factorColumn, makeTable, type Table } from '../table.js';
import { gather, gunzip } from './bytes.js';

const MOST_MEBIBYTES = 256;

export interface Companions {
  readonly genes?: string;
  readonly barcodes?: string;
}

/** They share the matrix's prefix, as in `GSM1_matrix.mtx.gz` and `GSM1_barcodes.tsv.gz`. */
export function companionsOf(path: string): Companions | undefined {
  const prefix = /^(.*)matrix\.mtx(\.gz)?$/is.exec(path)?.[1];
  if (prefix === undefined) return undefined;
  const find = (...stems: string[]): string | undefined =>
    stems.flatMap((stem) => [`${prefix}${stem}.tsv`, `${prefix}${stem}.tsv.gz`]).find(existsSync);
  const [genes, barcodes] = [find('features', 'genes'), find('barcodes')];
  return genes || barcodes ? { genes, barcodes } : undefined;
}

async function linesOf(path: string, count: number, noun: string, options: ReadOptions): Promise<string[][]> {
  const bytes = await gather(createReadStream(path), path, MOST_MEBIBYTES);
  const plain = bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzip([bytes], path, MOST_MEBIBYTES) : [bytes];
  const text = (await gather(utf8Chunks(plain, path, options), path, MOST_MEBIBYTES)).toString().trimEnd();
  const lines = text === '' ? [] : text.split(/\r\n?|\n/);
  if (lines.length !== count) {
    throw new InputError(
      `${path}: it has ${counted(lines.length, 'line')}, but the matrix has ${counted(count, noun)}; give one line to each, with no header`,
    );
  }
  const blank = lines.findIndex((line) => line.trim() === '');
  if (blank >= 0) throw new InputError(`${path}, line ${blank + 1}: it is empty; name the ${noun}`);
  return lines.map((line) =>
    line
      .trim()
      .split('\t')
      .map((field) => field.trim().replace(/^"(.*)"$/, '$1')),
  );
}

/** A gene's symbol, or else its identifier. Genes that share a symbol are numbered. */
async function geneNames(path: string, count: number, options: ReadOptions): Promise<string[]> {
  const lines = await linesOf(path, count, 'gene', options);
  const kinds = [...new Set(lines.map(([, , kind]) => kind ?? ''))];
  if (kinds.length > 1) options.onNotice?.(`${path} lists ${quoteList(kinds)}; all of them are read as columns`);
  const symbols = lines.map(([identifier, symbol]) => symbol || identifier);
  return columnNames(symbols, path, 1, { headerRow: 1, duplicateNames: 'number' });
}

/** Names the rows and columns of a table of cells by genes. */
export async function withCompanions(table: Table, files: Companions, options: ReadOptions): Promise<Table> {
  const names = files.genes ? await geneNames(files.genes, table.columns.length, options) : [];
  const genes = table.columns.map((column, j) => ({ ...column, name: names[j] ?? column.name }));
  if (!files.barcodes) return makeTable(genes);
  const barcodes = (await linesOf(files.barcodes, table.rowCount, 'cell', options)).map(([barcode]) => barcode);
  return makeTable([factorColumn(ROW_NAMES, barcodes), ...genes]);
}

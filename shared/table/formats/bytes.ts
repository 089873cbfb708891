/** Streams of bytes: a look at the start, gathering, and gzip. A source may reuse its buffer, so what is held is copied. */
import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, InputError } from '../../errors.js';
import { type Chunks, withLongStart } from '../csv/chunks.js';

export const MEBIBYTE = 2 ** 20;
const START_BYTES = 4096;

export function damaged(name: string, format: string): InputError {
  return new InputError(`${name}: the ${format} is damaged or cut short; copy or save it again`);
}

export function checkUnpacked(bytes: number, name: string, mebibytes: number): void {
  if (bytes <= mebibytes * MEBIBYTE) return;
  throw new InputError(`${name}: it unpacks to more than the limit of ${mebibytes} MiB; keep fewer rows or columns`);
}

interface Peeked {
  readonly start: Buffer;
  /** The whole source, its start included. */
  readonly chunks: AsyncIterable<Uint8Array>;
  readonly close: () => Promise<unknown>;
}

export async function peek(source: Chunks): Promise<Peeked> {
  const rest = withLongStart(source, START_BYTES);
  const held = Buffer.from((await rest.next()).value);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield held;
    yield* rest;
  }
  return { start: held.subarray(0, START_BYTES), chunks: chunks(), close: () => rest.return(undefined) };
}

async function* copies(chunks: Chunks): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) yield Buffer.from(chunk);
}

/** All the bytes, for a format that cannot be read as it arrives. */
export async function gather(chunks: Chunks, name: string, mebibytes: number): Promise<Buffer> {
  const held: Buffer[] = [];
  let size = 0;
  for await (const chunk of copies(chunks)) {
    size += chunk.length;
    if (size > mebibytes * MEBIBYTE) {
      throw new InputError(`${name}: the limit for this format is ${mebibytes} MiB; save the table as CSV`);
    }
    held.push(chunk);
  }
  return Buffer.concat(held);
}

export async function* gunzip(chunks: Chunks, name: string, mebibytes: number): AsyncGenerator<Uint8Array> {
  const packed = Readable.from(copies(chunks), { objectMode: false });
  const unpacked = packed.pipe(createGunzip({ chunkSize: MEBIBYTE / 4 }));
  packed.on('error', (error) => unpacked.destroy(error));
  let size = 0;
  try {
    for await (const chunk of unpacked) {
      size += chunk.length;
      checkUnpacked(size, name, mebibytes);
      yield chunk;
    }
  } catch (error) {
    throw codeOf(error)?.startsWith('Z_') ? damaged(name, 'gzip file') : error;
  } finally {
    packed.destroy();
  }
}

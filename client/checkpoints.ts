/**
 * Finished tasks' outputs in an append-only file, so that an interrupted run resumes and a larger one reuses them.
 *
 * A record is the key (32 bytes), the output's length (u32), a CRC-32 of the key and output (u32), and the output.
 * A record that is torn or damaged counts as absent, and its task runs again. The file's name holds the engine version,
 * which so versions the format.
 */
import { closeSync, fstatSync, ftruncateSync, openSync, readSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';

const KEY_BYTES = 32;
const HEADER_BYTES = KEY_BYTES + 8;

function checksum(key: string, output: Uint8Array): number {
  return crc32(output, crc32(key));
}

export class Checkpoints {
  readonly #file: number;
  readonly #records = new Map<string, { start: number; length: number; sum: number }>();
  #size = 0;

  constructor(path: string) {
    this.#file = openSync(path, 'a+');
    const { size } = fstatSync(this.#file);
    const header = Buffer.alloc(HEADER_BYTES);
    while (readSync(this.#file, header, 0, HEADER_BYTES, this.#size) === HEADER_BYTES) {
      if (this.#size + HEADER_BYTES + header.readUInt32LE(KEY_BYTES) > size) break;
      this.#index(header);
    }
    if (this.#size < size) ftruncateSync(this.#file, this.#size);
  }

  get(key: string): Uint8Array | undefined {
    const record = this.#records.get(key);
    if (!record) return undefined;
    const output = new Uint8Array(record.length);
    readSync(this.#file, output, 0, record.length, record.start);
    return checksum(key, output) === record.sum ? output : undefined;
  }

  put(key: string, output: Uint8Array): void {
    const header = Buffer.alloc(HEADER_BYTES);
    header.write(key, 'hex');
    header.writeUInt32LE(output.length, KEY_BYTES);
    header.writeUInt32LE(checksum(key, output), KEY_BYTES + 4);
    writeFileSync(this.#file, header);
    writeFileSync(this.#file, output);
    this.#index(header);
  }

  close(): void {
    closeSync(this.#file);
  }

  #index(header: Buffer): void {
    const start = this.#size + HEADER_BYTES;
    const length = header.readUInt32LE(KEY_BYTES);
    this.#records.set(header.toString('hex', 0, KEY_BYTES), { start, length, sum: header.readUInt32LE(KEY_BYTES + 4) });
    this.#size = start + length;
  }
}

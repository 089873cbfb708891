/** The parts of a zip archive (PKWARE's APPNOTE), each unpacked on demand and checked against its size and CRC. */
import { crc32, inflateRawSync } from 'node:zlib';
import { checkUnpacked, damaged } from './bytes.js';

interface Entry {
  readonly deflated: boolean;
  readonly checksum: number;
  readonly size: number;
  readonly packed: Buffer;
}

const IN_ZIP64 = 0xffffffff;

/** The size, packed size and offset of the entry at `at`. Zip64 moves any of them to the extra field tagged 1. */
function extent(bytes: Buffer, at: number): number[] {
  let extra = at + 46 + bytes.readUInt16LE(at + 28);
  const end = extra + bytes.readUInt16LE(at + 30);
  while (extra < end && bytes.readUInt16LE(extra) !== 1) extra += 4 + bytes.readUInt16LE(extra + 2);
  let moved = 0;
  return [24, 20, 42].map((field) => {
    const value = bytes.readUInt32LE(at + field);
    return value === IN_ZIP64 ? Number(bytes.readBigUInt64LE(extra + 4 + 8 * moved++)) : value;
  });
}

function entriesOf(bytes: Buffer): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  const end = bytes.lastIndexOf('PK\x05\x06');
  if (end < 0) throw new RangeError('the archive has no directory');
  let at = bytes.readUInt32LE(end + 16);
  if (at === IN_ZIP64) at = Number(bytes.readBigUInt64LE(bytes.lastIndexOf('PK\x06\x06') + 48));
  while (bytes.toString('latin1', at, at + 4) === 'PK\x01\x02') {
    const [size, packedSize, offset] = extent(bytes, at);
    const [pathLength, extraLength, commentLength] = [28, 30, 32].map((field) => bytes.readUInt16LE(at + field));
    const start = offset + 30 + bytes.readUInt16LE(offset + 26) + bytes.readUInt16LE(offset + 28);
    const path = bytes.toString('utf8', at + 46, at + 46 + pathLength);
    entries.set(path.replaceAll('\\', '/').toLowerCase(), {
      deflated: bytes.readUInt16LE(at + 10) !== 0,
      checksum: bytes.readUInt32LE(at + 16),
      size,
      packed: bytes.subarray(start, start + packedSize),
    });
    at += 46 + pathLength + extraLength + commentLength;
  }
  return entries;
}

export class Zip {
  private readonly entries: Map<string, Entry>;
  private unpacked = 0;

  constructor(
    bytes: Buffer,
    private readonly name: string,
    private readonly mebibytes: number,
  ) {
    this.entries = entriesOf(bytes);
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  read(path: string): Buffer {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damaged(this.name, 'workbook');
    this.unpacked += entry.size;
    checkUnpacked(this.unpacked, this.name, this.mebibytes);
    const part = entry.deflated ? inflateRawSync(entry.packed, { maxOutputLength: entry.size + 1 }) : entry.packed;
    if (crc32(part) !== entry.checksum) throw damaged(this.name, 'workbook');
    return part;
  }
}

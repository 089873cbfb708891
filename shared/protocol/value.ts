/**
 * Values: tables and large intermediates, addressed by the hash of their bytes.
 *
 * Layout: "LCNV", format version (u32), header length (u32), a msgpack header, then each typed array at a multiple of
 * eight bytes. Decoding gives views, not copies, so all threads of a worker read one SharedArrayBuffer.
 */
import { InputError } from '../errors.js';
import type { Table } from '../table/table.js';
import { decode, encode, hashOf } from './codec.js';

export interface Value {
  readonly hash: string;
  /** On a SharedArrayBuffer. */
  readonly bytes: Uint8Array;
}

export interface EncodedTable {
  readonly table: Table;
  readonly value: Value;
}

const MAGIC = 0x564e434c;
const FORMAT_VERSION = 1;
const PREFIX_BYTES = 12;
const ARRAY_TYPES = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
};

type ArrayName = keyof typeof ARRAY_TYPES;
type Placeholder = { $array: [type: ArrayName, offset: number, length: number] };

function aligned(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

/** Copies plain data, with each node that `replace` answers for replaced. */
function rewrite(node: unknown, replace: (node: object) => object | undefined): unknown {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return node.map((item) => rewrite(item, replace));
  return replace(node) ?? Object.fromEntries(Object.entries(node).map(([key, item]) => [key, rewrite(item, replace)]));
}

export function sharedBytes(length: number): Uint8Array {
  return new Uint8Array(new SharedArrayBuffer(length));
}

export function encodeValue(value: unknown): Value {
  const arrays: { source: Uint8Array; offset: number }[] = [];
  let size = 0;
  const header = encode(
    rewrite(value, (node): Placeholder | undefined => {
      if (!ArrayBuffer.isView(node)) return undefined;
      const name = (Object.keys(ARRAY_TYPES) as ArrayName[]).find((type) => node instanceof ARRAY_TYPES[type]);
      if (!name) throw new TypeError(`a ${node.constructor.name} cannot be shared`);
      const offset = size;
      arrays.push({ source: new Uint8Array(node.buffer, node.byteOffset, node.byteLength), offset });
      size += aligned(node.byteLength);
      return { $array: [name, offset, node.byteLength / ARRAY_TYPES[name].BYTES_PER_ELEMENT] };
    }),
  );
  const start = aligned(PREFIX_BYTES + header.length);
  const bytes = sharedBytes(start + size);
  new Uint32Array(bytes.buffer, 0, 3).set([MAGIC, FORMAT_VERSION, header.length]);
  bytes.set(header, PREFIX_BYTES);
  for (const { source, offset } of arrays) bytes.set(source, start + offset);
  return { hash: hashOf(bytes), bytes };
}

export function encodeTable(table: Table): EncodedTable {
  return { table, value: encodeValue(table) };
}

export function decodeValue(given: Uint8Array): unknown {
  const bytes = given.byteOffset % 8 === 0 ? given : new Uint8Array(given);
  const [magic, version, length] =
    bytes.length < PREFIX_BYTES ? [] : new Uint32Array(bytes.buffer, bytes.byteOffset, 3);
  if (magic !== MAGIC) throw new InputError('these bytes are not a Lacuna value');
  if (version !== FORMAT_VERSION)
    throw new InputError(`the value has format version ${version}; upgrade Lacuna to read it`);
  const start = aligned(PREFIX_BYTES + length);
  return rewrite(decode(bytes.subarray(PREFIX_BYTES, PREFIX_BYTES + length)), (node) => {
    if (!('$array' in node)) return undefined;
    const [name, offset, count] = (node as Placeholder).$array;
    const type = Object.hasOwn(ARRAY_TYPES, name) ? ARRAY_TYPES[name] : undefined;
    if (!type || !(offset >= 0 && start + offset + count * type.BYTES_PER_ELEMENT <= bytes.length)) {
      throw new InputError('the value is cut short or damaged');
    }
    return new type(bytes.buffer as ArrayBuffer, bytes.byteOffset + start + offset, count);
  });
}

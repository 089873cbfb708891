/**
 * The model file. Layout: the 12 bytes "LACUNA-MODEL", the format version (u32, little-endian), the SHA-256 of the
 * body (32 bytes), and the body, which is a `SavedModel` in msgpack. It shares no code with the cluster's messages,
 * which may change from one release to the next.
 */
import { createHash } from 'node:crypto';
import { Packr } from 'msgpackr';
import { InputError } from '../../errors.js';
import type { SavedModel } from './kind.js';

/** The model's name among the files of a result. */
export const MODEL_FILE = 'model.lacuna';

const MAGIC = Buffer.from('LACUNA-MODEL');
const FORMAT_VERSION = 1;
const CHECKSUM_START = MAGIC.length + 4;
const BODY_START = CHECKSUM_START + 32;

const packr = new Packr({ moreTypes: true, useRecords: false, variableMapSize: true });

function checksumOf(body: Uint8Array): Buffer {
  return createHash('sha256').update(body).digest();
}

/** The first bytes of a file are enough. */
export function startsAsModel(bytes: Uint8Array): boolean {
  return MAGIC.equals(bytes.subarray(0, MAGIC.length));
}

/** The `files` of a result that holds a model. */
export function modelFiles({ kind, columns, data }: SavedModel): Record<string, Uint8Array> {
  const body = packr.pack({ kind, columns, data });
  const version = Buffer.alloc(4);
  version.writeUInt32LE(FORMAT_VERSION);
  return { [MODEL_FILE]: Buffer.concat([MAGIC, version, checksumOf(body), body]) };
}

function damagedModel(name: string, fault: string): InputError {
  return new InputError(`${name}: the model is damaged (${fault}); copy the file again, or save the model anew`);
}

/** The body of an intact file. Its structure is still to be checked. `name` stands for the file in messages. */
export function decodeModelFile(bytes: Uint8Array, name: string): unknown {
  if (!startsAsModel(bytes)) {
    throw new InputError(`${name}: this is not a Lacuna model; give a file that --save-model wrote, and then the data`);
  }
  if (bytes.length < BODY_START) throw damagedModel(name, 'it is cut short');
  const header = Buffer.from(bytes.subarray(0, BODY_START));
  const version = header.readUInt32LE(MAGIC.length);
  if (version > FORMAT_VERSION) {
    throw new InputError(
      `${name}: the model has format version ${version}, and this release reads up to ${FORMAT_VERSION}; upgrade Lacuna`,
    );
  }
  const body = bytes.subarray(BODY_START);
  if (version === 0 || !checksumOf(body).equals(header.subarray(CHECKSUM_START))) {
    throw damagedModel(name, 'its checksum does not match');
  }
  try {
    return packr.unpack(body);
  } catch {
    throw damagedModel(name, 'its contents cannot be decoded');
  }
}

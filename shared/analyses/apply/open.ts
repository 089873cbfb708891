/**
 * Opens a model file, and checks all of it, since it comes from outside. A model travels as a job's further tables do,
 * by hash: its file is the one cell of a table, in base64.
 */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import { factorColumn, makeTable, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import { type TrainingColumn, trainingColumn } from './columns.js';
import { decodeModelFile } from './file.js';
import type { ModelKind, SavedModel } from './kind.js';
import { modelKinds } from './kinds/registry.js';

export interface OpenModel {
  readonly kind: ModelKind;
  readonly model: SavedModel;
}

const envelope = z.strictObject({ kind: z.string(), columns: z.array(trainingColumn), data: z.unknown() });

function hasRepeats(columns: readonly TrainingColumn[]): boolean {
  const levels = columns.flatMap((column) => (column.type === 'factor' ? [column.levels] : []));
  return [columns.map(({ name }) => name), ...levels].some((names) => new Set(names).size < names.length);
}

function openModelFile(bytes: Uint8Array, name: string): OpenModel {
  const unknown = new InputError(
    `${name}: the model's contents are not as this release stores them; upgrade Lacuna, or save the model anew`,
  );
  const found = envelope.safeParse(decodeModelFile(bytes, name)).data;
  if (!found || hasRepeats(found.columns)) throw unknown;
  const kind = modelKinds.get(found.kind);
  if (!kind)
    throw new InputError(`${name}: this release has no model of the kind ${quote(found.kind)}; upgrade Lacuna`);
  const { success, data } = kind.schema.safeParse(found.data);
  const model = { ...found, data };
  if (!success || !kind.isConsistent(model)) throw unknown;
  return { kind, model };
}

export function modelAttachment({ buffer, byteOffset, length }: Uint8Array): Table {
  return makeTable([factorColumn('model', [Buffer.from(buffer, byteOffset, length).toString('base64')])]);
}

const opened = new WeakMap<Table, OpenModel>();

/** `name` stands for the model's file in messages. */
export function openModel(attachment: Table, name: string): OpenModel {
  const [column] = attachment.columns;
  const [text = ''] = column?.type === 'factor' ? column.levels : [];
  const open = opened.get(attachment) ?? openModelFile(Buffer.from(text, 'base64'), name);
  opened.set(attachment, open);
  return open;
}

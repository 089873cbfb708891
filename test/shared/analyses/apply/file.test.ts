import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeModelFile, MODEL_FILE, modelFiles } from '../../../../shared/analyses/apply/file.js';
import { InputError } from '../../../../shared/errors.js';
import { readTable } from '../../../../shared/table/read.js';
import { toRows } from '../../../../shared/table/records.js';
import { applyModel } from '../../../support/saved-models.js';

const FOLDER = 'test/shared/analyses/apply/version-1';
const rows = await readTable(`${FOLDER}/new.csv`);
const bytesOf = (name: string) => readFileSync(`${FOLDER}/${name}.lacuna`);
const names = readdirSync(FOLDER).flatMap((file) => file.match(/^.*(?=\.lacuna$)/) ?? []);

test.each(names)('the version 1 file %s gives what it gave when it was saved', async (name) => {
  const { tables } = await applyModel(bytesOf(name), rows);
  const expected = toRows(await readTable(`${FOLDER}/${name}.csv`)).map((row) =>
    Object.fromEntries(
      Object.entries(row).map(([column, cell]) => [column, typeof cell === 'number' ? expect.closeTo(cell, 9) : cell]),
    ),
  );
  expect(toRows(tables.completed ?? tables.predictions)).toEqual(expected);
});

const intact = bytesOf('impute-knn');

function changed(change: (model: any) => unknown, name = 'impute-knn'): Uint8Array {
  const model: any = decodeModelFile(bytesOf(name), name);
  change(model);
  return modelFiles(model)[MODEL_FILE];
}

test.each([
  ['an empty file', Buffer.alloc(0), 'not a Lacuna model'],
  ['a table', Buffer.from('a,b\n1,2\n'), 'not a Lacuna model'],
  ['half a header', intact.subarray(0, 20), 'cut short'],
  ['half a body', intact.subarray(0, 200), 'checksum'],
  ['a later version', Buffer.from(intact).fill(2, 12, 13), 'format version 2, and this release reads up to 1'],
  ['a later kind', changed((model) => (model.kind = 'later')), 'no model of the kind "later"'],
  ['a later field', changed((model) => (model.data.later = 1)), 'upgrade Lacuna'],
  ['a lost column', changed((model) => model.columns.pop()), 'save the model anew'],
  ['a tree with a loop', changed((model) => model.data.model.trees[0].children.fill(0), 'cv-forest'), 'anew'],
])('%s is refused', async (_, bytes, words) => {
  const error = await applyModel(bytes, rows).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/^m\.lacuna: /);
  expect(error.message).toContain(words);
});

test('any flipped bit is refused', async () => {
  const property = fc.asyncProperty(fc.nat(intact.length - 1), fc.nat(7), async (place, bit) => {
    const bytes = Buffer.from(intact);
    bytes[place] ^= 1 << bit;
    await expect(applyModel(bytes, rows)).rejects.toThrow(InputError);
  });
  await fc.assert(property);
});

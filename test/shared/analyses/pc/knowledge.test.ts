import { expect, test } from 'vitest';
import * as z from 'zod';
import { flagValue } from '../../../../cli/flag-values.js';
import { knowledgeOptions, resolveKnowledge } from '../../../../shared/analyses/pc/knowledge.js';
import { makeTable, numberColumn } from '../../../../shared/table/table.js';

const table = makeTable(['id', 'sex', 'age', 'bmi', 'cd4+'].map((name) => numberColumn(name, [1])));
const resolve = (options: object) =>
  resolveKnowledge(table, z.object(knowledgeOptions).parse(options), ['age', 'bmi', 'cd4+', 'sex']);
const flag = (name: keyof typeof knowledgeOptions, text: string) =>
  flagValue(text, z.toJSONSchema(knowledgeOptions[name]));

test('flags and job files state the same knowledge', () => {
  const expected = { tiers: [0, -1, 1, 0], required: [[0, 1]], forbidden: [[3, 1]] };
  const flags = {
    tiers: flag('tiers', 'id+age+sex,cd4+'),
    required: flag('required', 'age->bmi'),
    forbidden: flag('forbidden', 'sex -> bmi,id->age'),
  };
  const job = { tiers: [['age', 'sex'], ['cd4+']], required: [['age', 'bmi']], forbidden: [['sex', 'bmi']] };
  expect(resolve(flags)).toEqual(expected);
  expect(resolve(job)).toEqual(expected);
});

test.each([
  [{ tiers: ['age', 'bim'] }, 'tiers: no column "bim"; did you mean "bmi"?'],
  [{ tiers: ['age', 'bmi+age'] }, '"age" is in tiers 1 and 2'],
  [{ forbidden: ['age-'] }, 'forbidden: "age-" is not an arrow'],
  [{ required: ['age->age'] }, 'joins a column to itself'],
  [{ required: ['id->age'] }, '"id" is excluded or set aside'],
  [{ required: ['age->bmi', 'bmi->sex', 'sex->age'] }, '"sex" -> "age" -> "bmi" -> "sex" is a cycle'],
  [{ required: ['age->bmi'], forbidden: ['age->bmi'] }, '"age" -> "bmi" is also forbidden'],
  [
    { required: ['bmi->sex', 'sex->age'], tiers: ['age', 'bmi'] },
    '"bmi" -> "sex" -> "age" runs from tier 2 back to tier 1',
  ],
])('%j is refused', (options, message) => {
  expect(() => resolve(options)).toThrow(message);
});

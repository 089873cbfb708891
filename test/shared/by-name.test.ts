import { expect, test } from 'vitest';
import * as z from 'zod';
import { byName } from '../../shared/by-name.js';
import { validate } from '../../shared/validate.js';

const schema = z.strictObject({ methods: byName(z.int()).default({}) });

test('every name is kept and checked, and the flags can still be made', () => {
  const text = '{"methods":{"__proto__":1,"constructor":2}}';
  expect(JSON.stringify(validate(schema, JSON.parse(text)))).toBe(text);
  expect(() => validate(schema, JSON.parse('{"methods":{"__proto__":"x"}}'))).toThrow('methods.__proto__: "x"');
  expect(z.toJSONSchema(schema, { io: 'input' }).properties?.methods).toMatchObject({ type: 'object' });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeValue, encodeValue } from '../../../shared/protocol/value.js';

test('a value comes back exactly, as views on its shared bytes', () => {
  const values = fc.record({ name: fc.string(), parts: fc.tuple(fc.uint8Array(), fc.float64Array(), fc.int32Array()) });
  fc.assert(
    fc.property(values, (value) => {
      const { bytes, hash } = encodeValue(value);
      const decoded: any = decodeValue(bytes);
      expect(decoded).toEqual(value);
      expect(decoded.parts[1].buffer).toBe(bytes.buffer);
      expect(encodeValue(decoded).hash).toBe(hash);
    }),
  );
});

test('bytes that are foreign or cut short are refused', () => {
  expect(() => decodeValue(new Uint8Array(40))).toThrow('not a Lacuna value');
  expect(() => decodeValue(encodeValue([new Float64Array(9)]).bytes.slice(0, -8))).toThrow('cut short');
});

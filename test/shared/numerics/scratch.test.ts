import { expect, test } from 'vitest';
import { InputError } from '../../../shared/errors.js';
import { withScratch } from '../../../shared/numerics/scratch.js';
import { dot } from '../../../shared/numerics/vector.js';

test('arrays stay valid when the memory grows', () => {
  withScratch((scratch) => {
    const early = scratch.copy(Float64Array.of(3, 4));
    scratch.floats(4_000_000).fill(1);
    expect(scratch.hold(early)).toBe(early);
    expect(dot(early, early)).toBe(25);
  });
});

test('memory is freed after an error, and handed out again as zeros', () => {
  const start = withScratch((scratch) => scratch.floats(4).fill(7).byteOffset);
  expect(() => withScratch((scratch) => [scratch.floats(100), scratch.floats(2 ** 30)])).toThrow(InputError);
  withScratch((scratch) => {
    const again = scratch.floats(4);
    expect([again.byteOffset, ...again]).toEqual([start, 0, 0, 0, 0]);
  });
});

import { expect, test } from 'vitest';
import { isOldNats } from '../../../shared/service/nats-version.js';

test('versions compare as numbers', () => {
  const versions = ['1.4.1', '2.9.10', '2.10.0', '2.14.0-RC.1', '3.0.0'];
  expect(versions.filter(isOldNats)).toEqual(['1.4.1', '2.9.10']);
});

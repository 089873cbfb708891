import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Checkpoints } from '../../client/checkpoints.js';
import { hashOf } from '../../shared/protocol/codec.js';
import { scratchFolder } from '../support/command.js';

const outputs = [0, 1, 2, 3].map((index) => new Uint8Array(10 + index).fill(index));

test('a file cut or damaged anywhere never gives a wrong output, and takes new ones', () => {
  const path = join(scratchFolder(), 'log');
  const using = <T>(use: (log: Checkpoints) => T) => {
    const log = new Checkpoints(path);
    const value = use(log);
    log.close();
    return value;
  };
  const read = (log: Checkpoints) => outputs.map((output) => log.get(hashOf(output)));
  const fill = (log: Checkpoints) => {
    for (const output of outputs) if (!log.get(hashOf(output))) log.put(hashOf(output), output);
    return read(log);
  };
  using(fill);
  const whole = readFileSync(path);
  expect(using(read)).toEqual(outputs);
  fc.assert(
    fc.property(fc.nat(whole.length - 1), fc.boolean(), (at, cut) => {
      writeFileSync(path, cut ? whole.subarray(0, at) : whole.map((byte, i) => (i === at ? byte ^ 1 : byte)));
      const found = using(read);
      expect(found).toContain(undefined);
      expect(found.map((output, i) => output ?? outputs[i])).toEqual(outputs);
      if (at >= 50) expect(found[0]).toEqual(outputs[0]);
      expect(using(fill)).toEqual(outputs);
      expect(using(read)).toEqual(outputs);
    }),
  );
});

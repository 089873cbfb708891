import { Command } from 'commander';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { addFlags } from '../../cli/flags.js';
import { wordsOf } from '../support/command.js';

const schema = z.object({
  foldColumn: z.string(),
  scale: z.boolean().default(true),
  k: z.union([z.int(), z.array(z.int())]),
  exclude: z.array(z.string()),
  grid: z.record(z.string(), z.array(z.number())),
  derived: z.record(z.string(), z.string()),
});

test.for([
  ['', {}],
  ['--fold-column 1,2', { foldColumn: '1,2' }],
  ['--scale', { scale: true }],
  ['--scale false', { scale: false }],
  ['--no-scale', { scale: false }],
  ['--k 3', { k: 3 }],
  ['--k 1:3,10', { k: [1, 2, 3, 10] }],
  ['--exclude 2020 --exclude "a, `b,c`,1:2"', { exclude: ['2020', 'a', 'b,c', '1:2'] }],
  ['--grid k=1,3,lambda=1e-2 --grid alpha=1', { grid: { k: [1, 3], lambda: [0.01], alpha: [1] } }],
  [`--grid '{"k":[1]}'`, { grid: { k: [1] } }],
  [`--exclude "O'Neil,x == 'a, b',D'Arcy"`, { exclude: ["O'Neil", "x == 'a, b'", "D'Arcy"] }],
  ['--derived "a=max(b,c)>=1"', { derived: { a: 'max(b,c)>=1' } }],
] as const)('the flags "%s"', ([line, options]) => {
  const command = new Command().exitOverride();
  const given = addFlags(command, 'Options:', schema);
  command.parse(wordsOf(line), { from: 'user' });
  expect(given()).toEqual(options);
});

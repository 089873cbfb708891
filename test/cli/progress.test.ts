import { expect, test } from 'vitest';
import { ProgressDisplay } from '../../cli/progress.js';

function shown(isTTY: boolean, events: [ms: number, done: number, reused: number][]) {
  const lines: string[] = [];
  let now = 0;
  const display = new ProgressDisplay({ isTTY, write: (text: any) => lines.push(text) > 0 }, () => now);
  for (const [ms, done, reused] of events) {
    now = ms;
    display.update({ stage: 'chains', done, total: 100, reused });
  }
  return lines;
}

test('the time left comes from computed tasks, not reused ones', () => {
  const lines = shown(true, [
    [0, 0, 0],
    [1, 40, 40],
    [20_000, 50, 40],
  ]);
  expect(lines.at(-1)).toContain(`${'█'.repeat(12)}${'░'.repeat(12)} chains 50/100, 1 min 40 s left`);
});

test('a log gets a plain line now and then', () => {
  expect(
    shown(false, [
      [0, 0, 0],
      [500, 1, 0],
      [10_000, 50, 0],
      [11_000, 55, 0],
    ]),
  ).toEqual(['chains 50/100, 10 s left\n']);
});

/** Reads a length of time such as `90m` or `7d`. */
import { InvalidArgumentError } from 'commander';

const UNIT_MS: Readonly<Record<string, number>> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

export function milliseconds(text: string): number {
  const parts = /^([1-9]\d{0,9})([smhd])$/.exec(text);
  if (!parts) throw new InvalidArgumentError('Give a whole number above 0 and a unit (s, m, h or d), such as 7d.');
  return Number(parts[1]) * UNIT_MS[parts[2]];
}

/**
 * The adjusted Rand index of two partitions: 1 if they agree, and 0 on average if they are independent.
 * With s pairs of items together in both, a and b pairs together in each, and t pairs in all, it is
 *
 *   (s − ab/t) / ((a + b)/2 − ab/t)
 */

function pairsTogether(keys: readonly (number | string)[]): number {
  const counts = new Map<number | string, number>();
  let pairs = 0;
  for (const key of keys) {
    const earlier = counts.get(key) ?? 0;
    pairs += earlier;
    counts.set(key, earlier + 1);
  }
  return pairs;
}

/** Labels are any numbers. An item with NaN in either is left out, and fewer than two items give NaN. */
export function adjustedRand(first: ArrayLike<number>, second: ArrayLike<number>): number {
  const items = Array.from(first, (_, i) => i).filter((i) => !Number.isNaN(first[i]) && !Number.isNaN(second[i]));
  if (items.length < 2) return Number.NaN;
  const a = pairsTogether(items.map((i) => first[i]));
  const b = pairsTogether(items.map((i) => second[i]));
  const both = pairsTogether(items.map((i) => `${first[i]} ${second[i]}`));
  if (a === both && b === both) return 1;
  const expected = (a * b) / ((items.length * (items.length - 1)) / 2);
  return (both - expected) / ((a + b) / 2 - expected);
}

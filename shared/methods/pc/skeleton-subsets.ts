/** Subsets of 0, 1, …, count − 1 in lexicographic order, so that a range of ranks names a share of the work. */

export function subsetCount(count: number, size: number): number {
  if (size > count) return 0;
  let result = 1;
  for (let i = 1; i <= size; i++) result = (result * (count - size + i)) / i;
  return Math.round(result);
}

export function subsetAtRank(count: number, size: number, rank: number): number[] {
  const subset: number[] = [];
  for (let member = 0, left = rank; member < count && subset.length < size; member++) {
    const starting = subsetCount(count - member - 1, size - subset.length - 1);
    if (left < starting) subset.push(member);
    else left -= starting;
  }
  return subset;
}

/** Steps to the next subset, in place. The last is left as it is. */
export function advanceSubset(subset: number[], count: number): void {
  let i = subset.length - 1;
  while (i >= 0 && subset[i] === count - subset.length + i) i--;
  if (i < 0) return;
  subset[i]++;
  for (let j = i + 1; j < subset.length; j++) subset[j] = subset[j - 1] + 1;
}

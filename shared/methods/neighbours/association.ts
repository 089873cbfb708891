/**
 * Column weights for the correlation-weighted distance of Tutz and Ramzan (2015): |r|^power, where r is a column's
 * association with the one being filled, over the rows that have both. That is Pearson's correlation for two numbers, the
 * correlation ratio for a number and a factor, and Cramér's V for two factors.
 */
import { columnOf, type Matrix } from '../../numerics/matrix.js';
import { mean } from '../../numerics/vector.js';

/** Lets unrelated columns still order the rows, when there is nothing better. */
const LEAST_WEIGHT = 1e-12;

function completePairs(a: Float64Array, b: Float64Array): [Float64Array, Float64Array] {
  const [first, second] = [new Float64Array(a.length), new Float64Array(a.length)];
  let count = 0;
  for (let i = 0; i < a.length; i++) {
    if (Number.isNaN(a[i]) || Number.isNaN(b[i])) continue;
    first[count] = a[i];
    second[count++] = b[i];
  }
  return [first.subarray(0, count), second.subarray(0, count)];
}

function squaredCorrelation(a: Float64Array, b: Float64Array): number {
  const [centreA, centreB] = [mean(a), mean(b)];
  let [aa, ab, bb] = [0, 0, 0];
  for (let i = 0; i < a.length; i++) {
    aa += (a[i] - centreA) * (a[i] - centreA);
    ab += (a[i] - centreA) * (b[i] - centreB);
    bb += (b[i] - centreB) * (b[i] - centreB);
  }
  return (ab / aa) * (ab / bb);
}

function countsOf(codes: Float64Array, levels: number): Float64Array {
  const counts = new Float64Array(levels);
  for (const code of codes) counts[code]++;
  return counts;
}

function squaredRatio(values: Float64Array, codes: Float64Array, levels: number): number {
  const centre = mean(values);
  const sums = new Float64Array(levels);
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    sums[codes[i]] += values[i] - centre;
    total += (values[i] - centre) * (values[i] - centre);
  }
  const counts = countsOf(codes, levels);
  return sums.reduce((between, sum, level) => between + (sum * sum) / Math.max(counts[level], 1), 0) / total;
}

function squaredCramer(a: Float64Array, levelsA: number, b: Float64Array, levelsB: number): number {
  const [countsA, countsB] = [countsOf(a, levelsA), countsOf(b, levelsB)];
  const cellOf = (i: number): number => a[i] * levelsB + b[i];
  const joint = new Map<number, number>();
  for (let i = 0; i < a.length; i++) joint.set(cellOf(i), (joint.get(cellOf(i)) ?? 0) + 1);
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (joint.get(cellOf(i)) ?? 0) / (countsA[a[i]] * countsB[b[i]]);
  return (sum - 1) / (Math.min(countsA.filter(Boolean).length, countsB.filter(Boolean).length) - 1);
}

/** From 0 to 1, and 0 where it is undefined. `levels` is 0 for a column of numbers. */
export function association(x: Matrix, levels: readonly number[], first: number, second: number): number {
  const [a, b] = completePairs(columnOf(x, first), columnOf(x, second));
  const [levelsA, levelsB] = [levels[first], levels[second]];
  let squared: number;
  if (levelsA > 0 && levelsB > 0) squared = squaredCramer(a, levelsA, b, levelsB);
  else if (levelsA > 0) squared = squaredRatio(b, a, levelsA);
  else if (levelsB > 0) squared = squaredRatio(a, b, levelsB);
  else squared = squaredCorrelation(a, b);
  // Any two rows are perfectly correlated.
  return a.length > 2 && Number.isFinite(squared) && squared > 0 ? Math.sqrt(Math.min(squared, 1)) : 0;
}

/** The other columns' weights average 1, so that a bandwidth means the same for every target and power. */
export function correlationWeights(x: Matrix, levels: readonly number[], target: number, power: number): Float64Array {
  const weights = Float64Array.from(levels, (_, j) =>
    Math.max(j === target ? 0 : association(x, levels, target, j) ** power, LEAST_WEIGHT),
  );
  const average = x.columns > 1 ? mean(weights.filter((_, j) => j !== target)) : 1;
  return weights.map((weight) => weight / average);
}

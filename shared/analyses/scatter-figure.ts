/** A scatter plot whose size does not grow with the rows. */
import type { ScatterFigure } from './figure.js';

const MOST_POINTS = 3000;
/** Thinning leaves a small group at least this many points. */
const FEWEST_IN_GROUP = 30;
const DIGITS = 6;

export interface Points {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Each point's index into `labels`, or -1 if it has none. Without groups, all points have one colour. */
  readonly groups?: { readonly codes: ArrayLike<number>; readonly labels: readonly string[] };
}

/** Each group keeps evenly spaced rows, in proportion to its size. A point with a gap is left out. */
export function scatterFigure(
  { x, y, groups }: Points,
  text: Pick<ScatterFigure, 'title' | 'caption' | 'xLabel' | 'yLabel'>,
): ScatterFigure {
  const labels = groups ? [...groups.labels, 'no label'] : [''];
  const members = labels.map((): number[] => []);
  for (let row = 0; row < x.length; row++) {
    if (Number.isFinite(x[row] + y[row])) members.at(groups?.codes[row] ?? 0)?.push(row);
  }
  const total = members.reduce((sum, rows) => sum + rows.length, 0);
  const fewest = Math.min(FEWEST_IN_GROUP, MOST_POINTS / labels.length);
  const thinned = members.map((rows, group) => {
    const count = Math.min(rows.length, Math.ceil(Math.max(fewest, (rows.length * MOST_POINTS) / total)));
    const kept = Array.from({ length: count }, (_, i) => rows[Math.floor((i * rows.length) / count)]);
    const rounded = (values: ArrayLike<number>): number[] => kept.map((row) => Number(values[row].toPrecision(DIGITS)));
    return { label: labels[group], x: rounded(x), y: rounded(y) };
  });
  return { kind: 'scatter', ...text, groups: thinned.filter((group) => group.x.length > 0), total };
}

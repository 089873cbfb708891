/** Figures as plain data. An analysis says what to show; the report decides how it looks. */

interface Titled {
  readonly title: string;
  /** How to read the figure. */
  readonly caption: string;
}

/** Estimates with their intervals. */
export interface IntervalsFigure extends Titled {
  readonly kind: 'intervals';
  readonly rows: readonly { label: string; estimate: number; lower: number; upper: number }[];
  /** The value that means no effect. */
  readonly reference?: number;
}

/** Small multiples of curves over a common x. NaN leaves a break. */
export interface LinesFigure extends Titled {
  readonly kind: 'lines';
  readonly xLabel: string;
  readonly x: readonly number[];
  readonly panels: readonly { title: string; yLabel?: string; series: readonly (readonly number[])[] }[];
}

/** For each column, the share of observed and of imputed values in each bin or level. */
export interface DistributionsFigure extends Titled {
  readonly kind: 'distributions';
  readonly panels: readonly {
    title: string;
    /** The edges of the bins of a number (one more than the shares), or the levels of a factor. */
    bins: { edges: readonly number[] } | { levels: readonly string[] };
    observed: readonly number[];
    imputed: readonly number[];
  }[];
}

export type Figure = IntervalsFigure | LinesFigure | DistributionsFigure;

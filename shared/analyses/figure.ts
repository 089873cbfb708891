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

/** Small multiples of an estimate and its interval against a number. NaN leaves a break. */
export interface BandsFigure extends Titled {
  readonly kind: 'bands';
  readonly xLabel: string;
  /** The value that means no effect. */
  readonly reference: number;
  readonly panels: readonly {
    title: string;
    /** In rising order of x. */
    points: readonly { x: number; estimate: number; lower: number; upper: number }[];
    /** The values of x at which an end of the interval crosses the reference. */
    marks: readonly number[];
  }[];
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

/** Loss against each tuning parameter. Numbers are in rising order; NaN leaves a break. */
export interface LossCurveFigure extends Titled {
  readonly kind: 'lossCurve';
  readonly lossLabel: string;
  readonly panels: readonly {
    parameter: string;
    values: readonly (number | string)[];
    loss: readonly number[];
    se: readonly number[];
    /** The index of the winning value, or -1. */
    best: number;
  }[];
}

/** A matrix as coloured cells. */
export interface HeatMapFigure extends Titled {
  readonly kind: 'heatMap';
  readonly rows: { title?: string; labels: readonly string[] };
  readonly columns: { title?: string; labels: readonly string[] };
  /** By row, from the top. NaN is grey. */
  readonly values: readonly (readonly number[])[];
  readonly valueLabel: string;
  /** A diverging scale is centred on zero. */
  readonly scale: 'sequential' | 'diverging';
  readonly marked?: { row: number; column: number };
}

/** The share of cells that are missing, for a table's columns (the lines) in groups of its rows (the strips). */
export interface PatternsFigure extends Titled {
  readonly kind: 'patterns';
  readonly xLabel: string;
  /** One for each strip; it may be empty. */
  readonly ticks: readonly string[];
  /** `share` is over all rows, and `shares` has one for each strip. */
  readonly lines: readonly { label: string; share: number; shares: readonly number[] }[];
}

/** A connected part of a graph, laid out in pixels from its top left corner. */
export interface GraphPart {
  readonly width: number;
  readonly height: number;
  /** Boxes by their centres. `label` is `name` cut to fit the box. */
  readonly nodes: readonly { name: string; label: string; x: number; y: number; width: number; height: number }[];
  readonly edges: readonly {
    type: 'directed' | 'undirected' | 'conflict';
    /** From -1 to 1. Its size sets the line's width, and its sign the colour. */
    weight?: number;
    /** The edge in words. */
    description: string;
    /** The control points of a curve, from one box's border to the other's. */
    points: readonly { x: number; y: number }[];
  }[];
}

/** What is shown of a graph that is too large to draw. */
export interface GraphSummary {
  readonly nodeCount: number;
  readonly edgeCount: number;
  /** How many nodes have each number of neighbours, from none up. */
  readonly degreeCounts: readonly number[];
  readonly bestConnected: readonly { name: string; degree: number }[];
  /** The sizes of the connected parts that have an edge, from the largest. */
  readonly partSizes: readonly number[];
}

/** Nodes and edges. `graphFigure` makes one. */
export interface GraphFigure extends Titled {
  readonly kind: 'graph';
  readonly view: { parts: readonly GraphPart[] } | GraphSummary;
  /** The nodes that have no edge. */
  readonly isolated: readonly string[];
}

/** Named curves in one plot, with a legend. NaN leaves a break. */
export interface CurvesFigure extends Titled {
  readonly kind: 'curves';
  readonly xLabel: string;
  readonly yLabel: string;
  /** Evenly spaced, in this order. */
  readonly x: readonly string[];
  readonly series: readonly { label: string; values: readonly number[] }[];
  /** The index of one series, and of its point to ring. */
  readonly marked?: { series: number; point: number };
}

/** Points coloured by group. `scatterFigure` makes one. */
export interface ScatterFigure extends Titled {
  readonly kind: 'scatter';
  readonly xLabel: string;
  readonly yLabel: string;
  readonly groups: readonly { label: string; x: readonly number[]; y: readonly number[] }[];
  /** How many points there were before thinning. */
  readonly total: number;
}

/** Rows of images of one size. Each row has its own colour scale, centred on zero. */
export interface ImagesFigure extends Titled {
  readonly kind: 'images';
  readonly width: number;
  readonly height: number;
  /** An image's values go line by line, from the top. */
  readonly rows: readonly { title: string; images: readonly { label: string; values: readonly number[] }[] }[];
}

export type Figure =
  | BandsFigure
  | ImagesFigure
  | CurvesFigure
  | ScatterFigure
  | GraphFigure
  | HeatMapFigure
  | LossCurveFigure
  | IntervalsFigure
  | LinesFigure
  | DistributionsFigure
  | PatternsFigure;

/** The undirected graph that the first phase of PC finds. Variables are numbered from 0, in the order of their names. */

/** For each variable, its neighbours in ascending order. */
export type Adjacency = readonly (readonly number[])[];

/** Why the edge between x and y (x < y) was removed: they tested as independent given `set` (ascending), with p ≥ alpha. */
export interface Sepset {
  readonly x: number;
  readonly y: number;
  readonly set: readonly number[];
  readonly p: number;
}

export interface Skeleton {
  readonly adjacency: Adjacency;
  /** The edges removed at level one or above. Any other pair that is not adjacent was separated by the empty set. */
  readonly sepsets: readonly Sepset[];
}

/** What is known of the causal graph before the data are seen, and what that means for each pair of variables. */
import type { Arrow } from '../graph/pdag.js';

/** Plain data on numbered variables, free of contradictions. */
export interface Knowledge {
  /** Each variable's tier, or −1 for none. No arrow runs from a later tier to an earlier one. */
  readonly tiers: readonly number[];
  readonly required: readonly Arrow[];
  readonly forbidden: readonly Arrow[];
}

export interface Constraints {
  /** Whether the arrow may be in the graph. */
  allows(from: number, to: number): boolean;
  /** Whether the pair is apart whatever the tests say, since neither arrow is allowed. */
  bans(x: number, y: number): boolean;
}

export function noKnowledge(count: number): Knowledge {
  return { tiers: new Array(count).fill(-1), required: [], forbidden: [] };
}

export function runsBackwards(tiers: readonly number[], from: number, to: number): boolean {
  return tiers[to] >= 0 && tiers[from] > tiers[to];
}

function memberOf(arrows: readonly Arrow[], count: number): (from: number, to: number) => boolean {
  const keys = new Set(arrows.map(([from, to]) => from * count + to));
  return (from, to) => keys.size > 0 && keys.has(from * count + to);
}

export function constraintsOf({ tiers, required, forbidden }: Knowledge): Constraints {
  const isRequired = memberOf(required, tiers.length);
  const isForbidden = memberOf(forbidden, tiers.length);
  const allows = (from: number, to: number): boolean =>
    !runsBackwards(tiers, from, to) && !isForbidden(from, to) && !isRequired(to, from);
  return {
    allows,
    bans: (x, y) => !allows(x, y) && !allows(y, x),
  };
}

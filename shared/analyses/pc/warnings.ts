/** What a user must know about a graph: duplicate columns, failed tests, a search cut short, and contradictions. */
import type { FoundSkeleton } from '../../methods/pc/skeleton.js';
import type { Adjacency } from '../../methods/pc/skeleton-types.js';
import { duplicateColumns } from '../../methods/usable-columns.js';
import { counted, quote, quoteList } from '../../wording.js';
import { defineTask } from '../define.js';
import type { Graph } from './search.js';

const MOST_EXAMPLES = 3;
const MOST_NAMES = 50;

/** Nothing separates a column from its copy, so only neighbours are compared. */
export const duplicatesTask = defineTask(
  'pc.duplicates',
  (table, { places, adjacency }: { places: readonly number[]; adjacency: Adjacency }): string[] => {
    const columns = places.map((place) => table.columns[place]);
    const named = new Set<number>();
    return adjacency.flatMap((neighbours, x) => {
      if (named.has(x)) return [];
      const copies = neighbours.filter((y) => y > x && duplicateColumns([columns[x], columns[y]]).length > 0);
      if (copies.length === 0) return [];
      for (const y of copies) named.add(y);
      const names = [x, ...copies].map((variable) => columns[variable].name);
      return `Columns ${quoteList(names, names.length)} say the same, so their edges with other columns cannot be trusted. Exclude all but one.`;
    });
  },
);

function untestedWarning(names: readonly string[], { untested }: FoundSkeleton): string {
  const examples = untested.slice(0, MOST_EXAMPLES).map(({ x, y, set }) => {
    const given = set.length > 0 ? ` given ${quoteList(set.map((member) => names[member]))}` : '';
    return `${quote(names[x])} with ${quote(names[y])}${given}`;
  });
  const counts = new Map<number, number>();
  for (const { x, y, set } of untested) {
    for (const variable of [x, y, ...set]) counts.set(variable, (counts.get(variable) ?? 0) + 1);
  }
  const involved = [...counts].sort((a, b) => b[1] - a[1]).map(([variable]) => names[variable]);
  return (
    `Kept ${counted(untested.length, 'edge')} for which a test could not be computed, such as ${examples.join('; ')}. ` +
    'In the rows that such a test can use, a column is constant or follows from the others, or the rows are too few. ' +
    `The columns involved, the most often first, are ${quoteList(involved, MOST_NAMES)}.`
  );
}

function skeletonWarnings(names: readonly string[], skeleton: FoundSkeleton): string[] {
  const warnings = skeleton.untested.length > 0 ? [untestedWarning(names, skeleton)] : [];
  if (!skeleton.abandoned) return warnings;
  const most = skeleton.adjacency.reduce((largest, { length }) => Math.max(largest, length), 0);
  const hubs = names.filter((_, x) => skeleton.adjacency[x].length === most);
  return [
    ...warnings,
    `The search stopped after sets of size ${skeleton.depth}, since the next level has too many tests: there are ${most} neighbours of ${quoteList(hubs)}. Lower alpha, or set maxDepth to go on.`,
  ];
}

export function graphWarnings(names: readonly string[], { skeleton, edges, overruled, crowded }: Graph): string[] {
  const warnings = skeletonWarnings(names, skeleton);
  const shown = (paths: readonly (readonly number[])[]): string =>
    paths
      .slice(0, MOST_EXAMPLES)
      .map((path) => path.map((variable) => quote(names[variable])).join(' – '))
      .join('; ');
  const conflicts = edges.filter(({ type }) => type === 'conflict').map(({ from, to }) => [from, to]);
  if (conflicts.length > 0) {
    warnings.push(
      `The tests direct ${counted(conflicts.length, 'edge')} both ways, such as ${shown(conflicts)}, so the graph is not a valid CPDAG. A test may have erred, or a common cause may be unmeasured.`,
    );
  }
  if (crowded.length > 0) {
    warnings.push(
      `Only the smaller subsets of the neighbours of ${quoteList(crowded.map((variable) => names[variable]))} voted on colliders, since there are too many to try them all.`,
    );
  }
  if (overruled.length > 0) {
    warnings.push(
      `The background knowledge overruled the tests on the directions in ${counted(overruled.length, 'triple')}, such as ${shown(overruled)}.`,
    );
  }
  return warnings;
}

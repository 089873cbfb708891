import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Dag, dSeparated, makeDag, toCpdag } from '../../../../index.js';
import { dags, descendants, equivalentDags, hasArrow, sharedArrows } from '../../../support/dags.js';

const dagOf = (text: string) => makeDag(text.split(' ').map((arrow) => arrow.split('>') as [string, string]));

/** Tries every path that continues `path`. */
function hasOpenPath(dag: Dag, path: string[], goal: string, given: string[]): boolean {
  const [node, before] = [path[path.length - 1], path[path.length - 2]];
  const points = (a: string, b: string) => hasArrow(dag.arrows, a, b);
  const passes = (next: string) =>
    points(before, node) && points(next, node)
      ? given.some((member) => descendants(dag.arrows, node).has(member))
      : !given.includes(node);
  const onward = dag.nodes.filter((next) => !path.includes(next) && (points(node, next) || points(next, node)));
  return node === goal || onward.some((next) => passes(next) && hasOpenPath(dag, [...path, next], goal, given));
}

test('d-separation agrees with a search of all paths', () => {
  const queries = dags(8, 14).chain((dag) =>
    fc.tuple(fc.constant(dag), fc.shuffledSubarray([...dag.nodes], { minLength: 2 })),
  );
  fc.assert(
    fc.property(queries, ([dag, [x, y, ...given]]) => {
      expect(dSeparated(dag, x, y, given)).toBe(!hasOpenPath(dag, [x], y, given));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('sets are separated only if all their members are', () => {
  const dag = dagOf('smoking>teeth smoking>tar tar>cancer asbestos>cancer');
  expect(dSeparated(dag, ['teeth', 'tar'], 'asbestos')).toBe(true);
  expect(dSeparated(dag, ['teeth', 'cancer'], 'asbestos')).toBe(false);
  expect(dSeparated(dag, 'teeth', ['asbestos'], 'cancer')).toBe(false);
});

test('the CPDAG directs just the arrows that all equivalent DAGs share', () => {
  fc.assert(
    fc.property(dags(6, 9), (dag) => {
      const edges = toCpdag(dag);
      const directed = edges.filter(({ type }) => type === 'directed').map(({ from, to }) => from + to);
      expect(edges).toHaveLength(dag.arrows.length);
      expect(directed.sort()).toEqual(sharedArrows(equivalentDags(dag)));
    }),
    { seed: 2, numRuns: 200 },
  );
});

test('a collider directs a chain of 10,000 nodes', () => {
  const chain = Array.from({ length: 10_000 }, (_, i) => [`v${i}`, `v${i + 1}`] as const);
  const dag = makeDag([...chain, ['__proto__', 'v1']]);
  expect(toCpdag(dag).filter(({ type }) => type === 'directed')).toHaveLength(10_001);
  expect(dSeparated(dag, 'v0', '__proto__', 'v10000')).toBe(false);
});

test('cycles, unknown nodes, overlapping sets and malformed arrows are refused by name', () => {
  expect(() => dagOf('b>c c>d d>b d>a')).toThrow('"b" -> "c" -> "d" -> "b" is a cycle');
  expect(() => dagOf('a>a')).toThrow('"a" -> "a" is a cycle');
  expect(() => dagOf('a')).toThrow('arrows, item 1');
  expect(() => dSeparated(dagOf('age>bmi'), 'age', 'bim')).toThrow('y: no node "bim"; did you mean "bmi"?');
  expect(() => dSeparated(dagOf('a>b'), 'a', 'b', 'a')).toThrow('given: "a" is also in x');
});

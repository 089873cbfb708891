import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeDag } from '../../../../index.js';
import { numberDag } from '../../../../shared/methods/graph/dag.js';
import type { ColliderRule } from '../../../../shared/methods/pc/colliders.js';
import { constraintsOf, type Knowledge, noKnowledge } from '../../../../shared/methods/pc/knowledge.js';
import { orient } from '../../../../shared/methods/pc/orient.js';
import { ballotCost, castBallot } from '../../../../shared/methods/pc/vote.js';
import { dags } from '../../../support/dags.js';

type Separates = (x: number, y: number, set: readonly number[]) => boolean;

const SIGNS = { directed: '>', undirected: '-', conflict: 'x' };
const skeletonOf = (text: string) => numberDag(makeDag(text.split(' ').map(([a, b]) => [a, b]))).neighbours;
const testOf = (separates: Separates) => ({
  given: (set: readonly number[]) => (x: number, y: number) => Number(separates(x, y, set)),
});
const marginally: Separates = (_x, _y, set) => set.length === 0;

function run(adjacency: readonly (readonly number[])[], separates: Separates, rule: ColliderRule, known = {}) {
  const ballots = adjacency.map((_, x) => castBallot(adjacency, x, testOf(separates), 0.5));
  const found = orient({ adjacency, sepsets: [] }, rule, ballots, { ...noKnowledge(adjacency.length), ...known });
  return { ...found, text: found.edges.map(({ from, to, type }) => from + SIGNS[type] + to).join(' ') };
}

test('a split vote is a collider by majority and ambiguous when conservative', () => {
  const split: Separates = (x, y, set) => x + y === 2 && (set.length === 0 || set.join() === '1,3');
  const skeleton = skeletonOf('01 12 03 13');
  expect(run(skeleton, split, 'majority').text).toContain('2>1');
  expect(run(skeleton, split, 'conservative').ambiguous).toContainEqual([0, 1, 2]);
});

test.each([true, false])('a tie is ambiguous, and so is no vote at all (separated: %s)', (answer) => {
  const found = run(skeletonOf('01 12'), () => answer, 'majority');
  expect(found).toMatchObject({ text: '0-1 1-2', ambiguous: [[0, 1, 2]] });
});

test("Meek's rules leave an ambiguous triple alone", () => {
  const found = run(skeletonOf('02 12 23'), (x, y, set) => x + y === 1 && set.length === 0, 'majority');
  expect(found).toMatchObject({ text: '0>2 1>2 2-3', valid: false });
});

test('colliders that disagree leave a conflict, which directs nothing further', () => {
  expect(run(skeletonOf('01 12 23'), marginally, 'majority')).toMatchObject({ text: '0>1 1x2 3>2', valid: false });
});

test('a rule that directs an edge both ways leaves a conflict', () => {
  const separates: Separates = (x, y, set) => ([1, 9].includes(x + y) ? set.length === 0 : set.length > 0);
  expect(run(skeletonOf('02 12 23 34 35'), separates, 'majority').text).toBe('0>2 1>2 2x3 4>3 5>3');
});

test('an undirected cycle of four is no CPDAG', () => {
  const found = run(skeletonOf('01 12 23 03'), (_x, _y, set) => set.length === 2, 'majority');
  expect(found).toMatchObject({ text: '0-1 0-3 1-2 2-3', valid: false });
});

test('knowledge overrules a whole collider', () => {
  const found = run(skeletonOf('01 12'), marginally, 'majority', { tiers: [1, 0, -1] });
  expect(found).toMatchObject({ text: '1>0 1-2', overruled: [[0, 1, 2]] });
});

test.each(['majority', 'conservative', 'plain'] as const)('forbidding an edge invents no %s collider', (rule) => {
  const forbidden = [0, 2].map((end) => [end, 2 - end]);
  expect(run(skeletonOf('01 12'), () => false, rule, { forbidden }).text).toBe('0-1 1-2');
});

test('a hub votes with its small subsets only, and says so', () => {
  const leaves = Array.from({ length: 30 }, (_, i) => i + 2);
  const adjacency = [leaves, [2], ...leaves.map((leaf) => (leaf === 2 ? [0, 1] : [0]))];
  const always = testOf(() => true);
  expect(castBallot(adjacency, 0, always, 0.5)).toMatchObject({
    separating: Int32Array.of(1 + 30 + 435),
    complete: false,
  });
  expect([ballotCost(adjacency, 0), ballotCost(adjacency, 0, 1)]).toEqual([466, 31]);
});

test('whatever the tests say, knowledge holds and the order of the variables plays no part', () => {
  const problems = dags(8, 14).chain((dag) => {
    const count = dag.nodes.length;
    const order = fc.shuffledSubarray([...dag.nodes.keys()], { minLength: count });
    const tiers = fc.array(fc.constantFrom(-1, -1, -1, 0, 1), { minLength: count, maxLength: count });
    return fc.tuple(fc.constant(numberDag(dag).neighbours), order, tiers, fc.func(fc.boolean()));
  });
  fc.assert(
    fc.property(problems, ([adjacency, order, tiers, coin]) => {
      const separates: Separates = (x, y, set) => coin([x, y].sort().join(), [...set].sort().join());
      const first = run(adjacency, separates, 'majority', { tiers });
      const moved = order.map((old) => adjacency[old].map((other) => order.indexOf(other)).sort());
      const back = (nodes: readonly number[]) => nodes.map((node) => order[node]);
      const second = run(moved, (x, y, set) => separates(order[x], order[y], back(set)), 'majority', {
        tiers: order.map((old) => tiers[old]),
      });
      const keyOf = (ends: number[], type: string) => (type === 'directed' ? ends : ends.sort()).join() + type;
      expect(second.edges.map(({ from, to, type }) => keyOf(back([from, to]), type)).sort()).toEqual(
        first.edges.map(({ from, to, type }) => keyOf([from, to], type)).sort(),
      );
      expect(second.valid).toBe(first.valid);
      const { allows } = constraintsOf({ tiers, required: [], forbidden: [] } satisfies Knowledge);
      const obeys = first.edges.every(
        ({ from, to, type }) => allows(from, to) && (type === 'directed' || allows(to, from)),
      );
      expect(obeys).toBe(true);
    }),
    { seed: 5, numRuns: 200 },
  );
});

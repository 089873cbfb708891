import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Dag, makeDag, oraclePc, toCpdag } from '../../../../index.js';
import { numberDag } from '../../../../shared/methods/graph/dag.js';
import { COLLIDER_RULES, type ColliderRule } from '../../../../shared/methods/pc/colliders.js';
import { type Knowledge, noKnowledge } from '../../../../shared/methods/pc/knowledge.js';
import { oracleTest } from '../../../../shared/methods/pc/oracle.js';
import { orient } from '../../../../shared/methods/pc/orient.js';
import { findSkeleton } from '../../../../shared/methods/pc/skeleton.js';
import { castBallot } from '../../../../shared/methods/pc/vote.js';
import { dags, descendants, equivalentDags, hasArrow, sharedArrows } from '../../../support/dags.js';

function learn(dag: Dag, rule: ColliderRule, knowledge: Knowledge) {
  const oracle = oracleTest(numberDag(dag));
  const skeleton = findSkeleton(oracle, { variables: dag.nodes.length, alpha: 0.5, fixed: knowledge.required });
  const ballots = dag.nodes.map((_, x) => castBallot(skeleton.adjacency, x, oracle, 0.5));
  const { edges, ...rest } = orient(skeleton, rule, ballots, knowledge);
  const directed = edges.filter(({ type }) => type === 'directed');
  return { ...rest, arrows: directed.map(({ from, to }) => dag.nodes[from] + dag.nodes[to]).sort() };
}

test.each(COLLIDER_RULES)('with the oracle, the %s rule finds the true CPDAG', (colliders) => {
  fc.assert(
    fc.property(dags(10, 20), (dag) => {
      expect(oraclePc(dag, { colliders })).toEqual(toCpdag(dag));
    }),
    { seed: 3, numRuns: 100 },
  );
});

test.each(COLLIDER_RULES)('true knowledge gives, by the %s rule, just the arrows that follow from it', (rule) => {
  const informed = dags(6, 9).chain((dag) => {
    const some = fc.subarray([...dag.arrows], { maxLength: Math.min(2, dag.arrows.length) });
    return fc.tuple(fc.constant(dag), some, some);
  });
  fc.assert(
    fc.property(informed, ([dag, required, irreversible]) => {
      const at = (name: string) => dag.nodes.indexOf(name);
      const found = learn(dag, rule, {
        ...noKnowledge(dag.nodes.length),
        required: required.map(([a, b]) => [at(a), at(b)]),
        forbidden: irreversible.map(([a, b]) => [at(b), at(a)]),
      });
      const known = [...required, ...irreversible];
      const members = equivalentDags(dag).filter((member) => known.every(([a, b]) => hasArrow(member, a, b)));
      expect(found).toEqual({ arrows: sharedArrows(members), valid: true, ambiguous: [], overruled: [] });
    }),
    { seed: 4, numRuns: 150 },
  );
});

test.each(COLLIDER_RULES)('true tiers never contradict the DAG under the %s rule', (rule) => {
  fc.assert(
    fc.property(dags(9, 16), (dag) => {
      const tiers = dag.nodes.map((node) => (9 - descendants(dag.arrows, node).size) >> 2);
      const { arrows, valid, overruled } = learn(dag, rule, { tiers, required: [], forbidden: [] });
      expect(arrows.filter(([from, to]) => !hasArrow(dag.arrows, from, to))).toEqual([]);
      expect({ valid, overruled }).toEqual({ valid: true, overruled: [] });
    }),
    { seed: 5, numRuns: 50 },
  );
});

test("Meek's fourth rule follows up knowledge", () => {
  const dag = makeDag(['ab', 'ac', 'ad', 'cd', 'db'].map(([from, to]) => [from, to]));
  const { arrows } = learn(dag, 'majority', { ...noKnowledge(4), required: [[2, 3]] });
  expect(arrows).toEqual(['ab', 'cd', 'db']);
});

test('a graph without nodes has no edges, and an unknown rule is refused', () => {
  expect(oraclePc(makeDag([]))).toEqual([]);
  expect(() => oraclePc(makeDag([]), { colliders: 'plan' as never })).toThrow('did you mean "plain"?');
});

/** The oracle version of PC: the analysis's own search and orientation, with d-separation in a known DAG as the test. */
import * as z from 'zod';
import { validate } from '../../validate.js';
import { type Dag, type GraphEdge, nameEdges, numberDag } from '../graph/dag.js';
import { connectedTo, type Relatives } from '../graph/separation.js';
import type { IndependenceTest, PairTest } from '../independence/test.js';
import { COLLIDER_RULES, type ColliderRule } from './colliders.js';
import { noKnowledge } from './knowledge.js';
import { orient } from './orient.js';
import { findSkeleton } from './skeleton.js';
import { castBallot } from './vote.js';

/** The oracle's p-values are 0 and 1, so any level between them serves. */
const ALPHA = 0.5;

const oracleOptions = z.strictObject({ colliders: z.enum(COLLIDER_RULES).default('majority') });

/** One walk from x answers for every y. */
export function oracleTest(dag: Relatives): IndependenceTest {
  return {
    given(set): PairTest {
      const given = new Set(set);
      const walks = new Map<number, Set<number>>();
      return (x, y) => {
        const connected = walks.get(x) ?? connectedTo(dag, [x], given);
        walks.set(x, connected);
        return connected.has(y) ? 0 : 1;
      };
    },
  };
}

/** What PC learns when no test errs. */
export function oraclePc(dag: Dag, options: { readonly colliders?: ColliderRule } = {}): GraphEdge[] {
  const { colliders } = validate(oracleOptions, options);
  const graph = numberDag(dag);
  const test = oracleTest(graph);
  const variables = graph.names.length;
  const skeleton = findSkeleton(test, { variables, alpha: ALPHA, maxDepth: variables });
  const ballots =
    colliders === 'plain' ? [] : graph.names.map((_, x) => castBallot(skeleton.adjacency, x, test, ALPHA));
  return nameEdges(orient(skeleton, colliders, ballots, noKnowledge(variables)).edges, graph.names);
}

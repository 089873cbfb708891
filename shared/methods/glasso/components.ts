/**
 * The graphical lasso's precision is block diagonal over the connected components of the graph with an edge wherever
 * |s_ij| > λw_ij: zeros between components meet the optimality conditions, so each can be solved alone.
 */
import { type GlassoProblem, penaltyAt } from '../../numerics/glasso-block.js';

/** Each component's variables, ascending. */
export function componentsOf(problem: GlassoProblem): number[][] {
  const { rows, data } = problem.s;
  const components: number[][] = [];
  let waiting = Array.from({ length: rows }, (_, variable) => variable);
  while (waiting.length > 0) {
    const members = waiting.splice(0, 1);
    for (const member of members) {
      waiting = waiting.filter((other) => {
        const cell = Math.max(member, other) + Math.min(member, other) * rows;
        const linked = Math.abs(data[cell]) > penaltyAt(problem, cell);
        if (linked) members.push(other);
        return !linked;
      });
    }
    components.push(members.sort((a, b) => a - b));
  }
  return components;
}

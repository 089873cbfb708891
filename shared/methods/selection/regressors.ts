/**
 * Chooses R, and with it U and W, from expected sums alone. Regressing column j on R in place of leaving it in W adds
 * nⱼ · log(RSSⱼ(∅) / RSSⱼ(R)) − |R| · log n to the expected BIC, and the column joins U if that is positive.
 */
import { entry, type Matrix } from '../../numerics/matrix.js';
import { regress } from './maximise.js';
import { LEAST_VARIANCE, type Problem, type Roles } from './model.js';

export interface Candidates {
  readonly clustering: readonly number[];
  /** The columns outside S, and for each its cross product of (1, S, itself). */
  readonly others: readonly number[];
  readonly sums: readonly Matrix[];
}

/** For each other column, twice the expected log-likelihood that it gains from the regressors. */
export function regressionGains(
  { columns }: Problem,
  { clustering, others, sums }: Candidates,
  regressors: readonly number[],
): number[] {
  return others.map((j, i) => {
    if (regressors.length === 0) return 0;
    const last = sums[i].rows - 1;
    const alone = entry(sums[i], last, last) - entry(sums[i], last, 0) ** 2 / entry(sums[i], 0, 0);
    const left = regress(sums[i], { clustering, regressors }).squares;
    return -columns[j].count * Math.log(Math.max(left / alone, LEAST_VARIANCE));
  });
}

export function rolesOf(
  { clustering, others }: Candidates,
  regressors: readonly number[],
  chosen: readonly number[],
): Roles {
  const redundant = regressors.length > 0 ? others.filter((j) => chosen.includes(j)) : [];
  return {
    clustering,
    regressors: redundant.length > 0 ? clustering.filter((j) => regressors.includes(j)) : [],
    redundant,
    independent: others.filter((j) => !redundant.includes(j)),
  };
}

/** The list without the member if it has it, and with it if not. */
export function toggled(list: readonly number[], member: number): number[] {
  return list.includes(member) ? list.filter((j) => j !== member) : [...list, member];
}

/** The best U for the given regressors, and what it adds to the expected BIC. */
export function scoreRegressors(
  problem: Problem,
  candidates: Candidates,
  regressors: readonly number[],
): { roles: Roles; score: number } {
  const penalty = regressors.length * Math.log(problem.values.columns);
  const gains = regressionGains(problem, candidates, regressors);
  const chosen = candidates.others.filter((_, i) => gains[i] > penalty);
  const score = gains.reduce((sum, gain) => sum + Math.max(0, gain - penalty), 0);
  return { roles: rolesOf(candidates, regressors, chosen), score };
}

/** Stepwise, from R = S and from R = ∅: each step adds or removes the regressor that raises the score most. */
export function chooseRegressors(problem: Problem, candidates: Candidates): Roles {
  const { clustering } = candidates;
  const [full, empty] = [clustering, []].map((start) => {
    let best = scoreRegressors(problem, candidates, start);
    for (let step = 0; step < 2 * clustering.length; step++) {
      const from = best;
      for (const j of clustering) {
        const next = scoreRegressors(problem, candidates, toggled(from.roles.regressors, j));
        if (next.score > best.score) best = next;
      }
      if (best === from) break;
    }
    return best;
  });
  return (full.score > empty.score ? full : empty).roles;
}

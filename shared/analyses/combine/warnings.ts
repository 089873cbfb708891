/** What `combine` says about the studies' design and about its fits. */
import type { WishartFit } from '../../methods/wishart/fit.js';
import type { Structure } from '../../methods/wishart/structure.js';
import { totalDf } from '../../methods/wishart/study.js';
import { counted, quote, quoteList } from '../../wording.js';
import type { Coverage } from './coverage.js';
import type { Problem } from './problem.js';

const MOST_GROUPS_NAMED = 5;
/** Starts agree if their log-likelihoods are this close for each degree of freedom. */
const SAME_MAXIMUM = 1e-5;

export function designWarnings({ variables, ordered }: Problem, coverage: Coverage, { kind }: Structure): string[] {
  const { counts, unobservedPairs, groups } = coverage;
  const warnings: string[] = [];
  if (unobservedPairs > 0) {
    const first = counts.data.indexOf(0);
    const pair = `${quote(variables[Math.floor(first / counts.rows)])} with ${quote(variables[first % counts.rows])}`;
    const source = kind === 'free' ? 'the variables that link them' : 'the form given to the matrix';
    warnings.push(
      `No study observed ${counted(unobservedPairs, 'pair')} of variables, such as ${pair}. The data do not identify such a pair: its estimate comes from ${source}, and has no standard error.`,
    );
  }
  if (groups.length > 1) {
    const named = groups.slice(0, MOST_GROUPS_NAMED).map(
      (group) =>
        `(${quoteList(
          group.map((i) => variables[i]),
          4,
        )})`,
    );
    const more = groups.length > named.length ? ' and more' : '';
    warnings.push(
      `No study links these ${groups.length} groups of variables: ${named.join(', ')}${more}. The data say nothing of covariances between groups.`,
    );
  }
  if (kind === 'ar1' && !ordered) {
    warnings.push(
      `ar1 takes the variables in the order of their names, ${quoteList(variables)}; set order to change it.`,
    );
  }
  return warnings;
}

export function objectiveOf({ trace }: WishartFit): number {
  return trace[trace.length - 1];
}

/** The first start that reaches the highest maximum, so that rounding does not choose the unidentified cells. */
export function bestFit({ studies }: Problem, fits: readonly WishartFit[]): WishartFit {
  const floor = Math.max(...fits.map(objectiveOf)) - SAME_MAXIMUM * totalDf(studies);
  return fits.find((fit) => objectiveOf(fit) >= floor) ?? fits[0];
}

export function fitWarnings({ studies, studyNames }: Problem, fits: readonly WishartFit[], best: WishartFit): string[] {
  const warnings: string[] = [];
  if (best.shrunk.length > 0) {
    const names = `${best.shrunk.length === 1 ? 'study' : 'studies'} ${quoteList(best.shrunk.map((i) => studyNames[i]))}`;
    warnings.push(
      `The likelihood has no maximum with the singular matrix of ${names}, which has too few degrees of freedom or collinear variables. Its correlations were shrunk towards zero.`,
    );
  }
  if (!best.converged) {
    warnings.push(
      `The EM did not converge in ${counted(best.steps, 'step')}. Raise iterations; if the studies contradict each other, the maximum may be a singular matrix, which a penalty or a structure avoids.`,
    );
  }
  const floor = objectiveOf(best) - SAME_MAXIMUM * totalDf(studies);
  const lower = fits.filter((fit) => objectiveOf(fit) < floor).length;
  if (lower > 0) {
    warnings.push(
      `${lower} of ${fits.length} starts ended at a lower likelihood than the best; the starts table has each.`,
    );
  }
  return warnings;
}

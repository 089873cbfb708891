/** Given S, fits the model and settles the other roles. Expected sums propose a change, and a fit's BIC decides. */
import type { Sums } from '../../numerics/latent-mixture.js';
import { diagonalOf } from '../../numerics/matrix.js';
import {
  bestFit,
  continueFit,
  type Effort,
  expectation,
  fitJointly,
  type JointFit,
  linkedExpectation,
} from './joint-fit.js';
import { independentLogLikelihood, type Problem, parameterCount, type Roles, type Structure } from './model.js';
import { type Candidates, chooseRegressors, regressionGains, rolesOf, toggled } from './regressors.js';

const PEEK: Effort = { steps: 3, gain: 0.05 };
const GLANCE: Effort = { steps: 4, gain: 0.05 };
const SEARCH: Effort = { steps: 45, gain: 0.05 };
const MAX_REVIEWS = 10;
/** With gaps, expected sums understate a gain and overstate a loss. A change that is within this factor of paying is fitted. */
const DOUBT = 3;

/** Roles are searched with diagonal forms, which do not depend on the columns' units. */
function diagonal(roles: Roles): Structure {
  return { ...roles, regressionForm: 'diagonal', independentForm: 'diagonal' };
}

/** `sums.responses` belong to `others`. */
function fitRoles(
  problem: Problem,
  roles: Roles,
  others: readonly number[],
  sums: Sums,
  effort: Effort,
): JointFit | undefined {
  const responses = roles.redundant.map((j) => sums.responses[others.indexOf(j)]);
  return fitJointly(problem, diagonal(roles), { ...sums, responses }, effort);
}

/** A few steps from sums whose responses are `others`, and fewer if the BIC stays far below the target. */
export function glance(
  problem: Problem,
  clustering: readonly number[],
  others: readonly number[],
  sums: Sums,
  target = Number.NEGATIVE_INFINITY,
): JointFit | undefined {
  const roles = chooseRegressors(problem, { clustering, others, sums: sums.responses });
  const fit = fitRoles(problem, roles, others, sums, PEEK);
  if (!fit || fit.converged || !mightReach(problem, fit, target)) return fit;
  return continueFit(problem, fit, GLANCE);
}

/** Whether a fit might reach the target, if it kept its latest pace for long and changed a few roles. */
export function mightReach(problem: Problem, { bic, trace }: JointFit, target: number): boolean {
  const pace = trace[trace.length - 1] - trace[Math.max(0, trace.length - 2)];
  return bic + 25 * pace + 4 * Math.log(problem.values.columns) > target;
}

/** A fit's sums, with W among the responses. */
export function surveyOthers(problem: Problem, fit: JointFit): { candidates: Candidates; sums: Sums } {
  const { clustering, redundant, independent } = fit.structure;
  const others = [...redundant, ...independent];
  const coefficients = [
    ...fit.parameters.coefficients,
    ...independent.map(() => new Float64Array(clustering.length + 1)),
  ];
  const variances = Float64Array.of(
    ...diagonalOf(fit.parameters.errors),
    ...independent.map((j) => problem.columns[j].variance),
  );
  // Columns with no slopes change no probability, so this E-step succeeds as the fit's last one did.
  const { sums } = expectation(problem, clustering, others, { ...fit.parameters, coefficients }, variances) ?? fit;
  return { candidates: { clustering, others, sums: sums.responses }, sums };
}

/** Runs a fit on, and revises R, U and W while that raises the BIC. */
export function settle(problem: Problem, start: JointFit): JointFit | undefined {
  let fit = start.converged ? start : continueFit(problem, start, SEARCH);
  for (let review = 0; fit && review < MAX_REVIEWS; review++) {
    const { regressors, redundant, independent } = fit.structure;
    if (redundant.length + independent.length === 0) break;
    const { candidates, sums } = surveyOthers(problem, fit);
    const roles = chooseRegressors(problem, candidates);
    if (`${roles.regressors} ${roles.redundant}` === `${regressors} ${redundant}`) break;
    const next = fitRoles(problem, roles, candidates.others, sums, SEARCH);
    if (!next || next.bic <= fit.bic) break;
    fit = next;
  }
  return fit;
}

/** The first close call that raises the BIC when it is fitted: one column into or out of U, or of R. */
export function decideCloseCall(problem: Problem, fit: JointFit): JointFit | undefined {
  const { candidates, sums } = surveyOthers(problem, fit);
  const { clustering, regressors, redundant } = fit.structure;
  const gainOf = (roles: Roles): number => {
    const members = roles.redundant.map((j) => candidates.sums[candidates.others.indexOf(j)]);
    const gains = regressionGains(problem, { clustering, others: roles.redundant, sums: members }, roles.regressors);
    return gains.reduce((sum, gain) => sum + gain, 0);
  };
  const [gain, count] = [gainOf(fit.structure), parameterCount(problem, fit.structure)];
  const neighbours = [
    ...candidates.others.map((j) => rolesOf(candidates, regressors, toggled(redundant, j))),
    ...clustering.map((j) => rolesOf(candidates, toggled(regressors, j), redundant)),
  ];
  for (const roles of neighbours) {
    const cost = (parameterCount(problem, diagonal(roles)) - count) * Math.log(problem.values.columns);
    if (cost === 0 || gainOf(roles) - gain < (cost > 0 ? cost / DOUBT : cost * DOUBT)) continue;
    const next = fitRoles(problem, roles, candidates.others, sums, SEARCH);
    if (next && next.bic > fit.bic) return next;
  }
  return undefined;
}

/** The fit with the best of the allowed forms of Ω and of W's covariance, from one with diagonal forms. */
export function withBestForms(problem: Problem, fit: JointFit): JointFit | undefined {
  const penalty = Math.log(problem.values.columns);
  const [independentForm] = problem.independentForms
    .map((form) => ({ ...fit.structure, independentForm: form }))
    .map((structure) => ({
      form: structure.independentForm,
      bic: 2 * independentLogLikelihood(problem, structure) - parameterCount(problem, structure) * penalty,
    }))
    .sort((a, b) => b.bic - a.bic)
    .map(({ form }) => form);
  // The forms of Ω differ only from two columns up.
  const forms = problem.regressionForms.slice(0, fit.structure.redundant.length > 1 ? undefined : 1);
  const glances = forms.map((regressionForm) => {
    if (regressionForm === 'diagonal' && independentForm === 'diagonal') return fit;
    const sums = regressionForm === 'full' ? linkedExpectation(problem, fit.structure, fit.parameters)?.sums : fit.sums;
    const structure = { ...fit.structure, regressionForm, independentForm };
    return sums && fitJointly(problem, structure, sums, GLANCE, fit.parameters);
  });
  const target = bestFit(glances)?.bic ?? 0;
  return bestFit(
    glances.map((one) =>
      one && !one.converged && mightReach(problem, one, target) ? continueFit(problem, one, SEARCH) : one,
    ),
  );
}

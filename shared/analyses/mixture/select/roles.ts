/** The second stage of variable selection: a task for each k and model gives the columns their roles. */
import { assignRoles, type RoleOptions } from '../../../methods/selection/roles.js';
import type { Matrix } from '../../../numerics/matrix.js';
import { defineTask, type Job, type Task } from '../../define.js';
import { type DataSettings, dataOf } from '../data.js';
import { type Candidate, criteriaOf, type Search } from '../search.js';
import type { SelectSettings } from './options.js';
import { rankColumns, rankTasks } from './rank.js';
import type { ColumnRoles } from './report.js';

interface RolesInput {
  readonly settings: DataSettings;
  readonly completed: Matrix;
  readonly ranking: readonly number[];
  readonly options: RoleOptions;
}

const rolesTask = defineTask(
  'mixture.roles',
  (table, { settings, completed, ranking, options }: RolesInput, random) => {
    const { rows } = dataOf(table, settings);
    return assignRoles(rows, completed, ranking, options, random.derive('roles', options.k)) ?? null;
  },
);

export const selectTasks: readonly Task<never, unknown>[] = [...rankTasks, rolesTask];

export interface SelectedCandidate extends Candidate {
  /** Absent without a fit, and without selection. */
  readonly roles?: ColumnRoles;
}

export async function searchRoles(
  job: Job,
  search: Search,
  names: readonly string[],
  select: SelectSettings,
): Promise<{ candidates: SelectedCandidate[]; warnings: readonly string[] }> {
  const { settings, gaps, ks, models, rowCount, criterion } = search;
  const ranked = await rankColumns(
    job,
    names,
    ks.filter((k) => k <= rowCount),
  );
  const completed = await job.share(ranked.completed);
  const pairs = ranked.rankings.flatMap((ranking) => models.map((model) => ({ ranking, model })));
  const inputs = pairs.map(({ ranking: { k, order }, model }) => ({
    settings,
    completed,
    ranking: order,
    options: { ...select, ...gaps, k, model },
  }));
  const selections = await job.map(rolesTask, inputs, 'assigning roles');
  const candidates = ks.flatMap((k) =>
    models.map((model): SelectedCandidate => {
      const place = pairs.findIndex((pair) => pair.ranking.k === k && pair.model === model);
      const selection = selections[place];
      if (!selection)
        return { model, k, fit: null, parameters: Number.NaN, ...criteriaOf(null, rowCount), score: Number.NaN };
      const { fit, structure, ofValues } = selection;
      // Where gaps depend on the values, their term pays for spare clusters, so it has no say in the choice.
      const score = criteriaOf(ofValues, rowCount)[criterion];
      const roles = { structure, ranking: pairs[place].ranking };
      return { model, k, fit, parameters: fit.parameters, ...criteriaOf(fit, rowCount), score, roles };
    }),
  );
  const unsettled = selections.flatMap((selection) =>
    selection && !selection.settled
      ? [
          `The search for roles was still improving when it stopped, for ${selection.fit.model} with k = ${selection.fit.k}.`,
        ]
      : [],
  );
  return { candidates, warnings: [...ranked.warnings, ...unsettled] };
}

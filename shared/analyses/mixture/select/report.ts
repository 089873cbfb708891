/** The table and figure of the columns' ranks and roles. */
import type { Structure } from '../../../methods/selection/model.js';
import type { Ranking } from '../../../methods/selection/ranking.js';
import { fromRows } from '../../../table/records.js';
import type { Table } from '../../../table/table.js';
import type { CurvesFigure } from '../../figure.js';

export interface ColumnRoles {
  readonly structure: Structure;
  readonly ranking: Ranking;
}

const ROLE_LABELS = { S: 'S: defines the clusters', U: 'U: follows from S', W: 'W: independent' } as const;

function roleOf({ clustering, redundant }: Structure, column: number): keyof typeof ROLE_LABELS {
  if (clustering.includes(column)) return 'S';
  return redundant.includes(column) ? 'U' : 'W';
}

/** In the order of the ranking. */
export function rolesTable(names: readonly string[], { structure, ranking }: ColumnRoles): Table {
  return fromRows(
    ranking.order.map((j, place) => ({
      column: names[j],
      role: roleOf(structure, j),
      regressor: structure.regressors.includes(j),
      rank: place + 1,
      score: ranking.scores[j],
    })),
  );
}

/** Further columns of the tables `summary` and `models`. A form is missing if no column has its role. */
export function roleCounts(roles: ColumnRoles | undefined): Record<string, number | string | null> {
  const structure = roles?.structure;
  return {
    clustering: structure?.clustering.length ?? null,
    redundant: structure?.redundant.length ?? null,
    independent: structure?.independent.length ?? null,
    redundant_form: structure?.redundant.length ? structure.regressionForm : null,
    independent_form: structure?.independent.length ? structure.independentForm : null,
  };
}

export function rolesFigure(names: readonly string[], { structure, ranking }: ColumnRoles): CurvesFigure {
  const series = Object.entries(ROLE_LABELS).map(([role, label]) => ({
    label,
    values: ranking.order.map((j) => (roleOf(structure, j) === role ? ranking.scores[j] : Number.NaN)),
  }));
  return {
    kind: 'curves',
    title: 'Ranking and roles',
    caption:
      "Columns in the order of their ranks, coloured by role. The score counts the penalties under which a column's means still differ between clusters. A star marks a column of S on which U is regressed.",
    xLabel: 'column',
    yLabel: 'score',
    x: ranking.order.map((j) => (structure.regressors.includes(j) ? `${names[j]} *` : names[j])),
    series: series.filter(({ values }) => !values.every(Number.isNaN)),
  };
}

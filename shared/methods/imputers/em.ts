/** Each gap becomes its mean given the row's observed cells, μ_m + Σ_mo Σ_oo⁻¹ (x_o − μ_o), with μ and Σ fitted by EM. */
import { InputError } from '../../errors.js';
import { columnOf, entry, type Matrix } from '../../numerics/matrix.js';
import { type NumberColumn, numberColumn } from '../../table/table.js';
import { quoteList } from '../../wording.js';
import type { FitContext } from '../learners/learner.js';
import { completeRows } from '../normal/conditional.js';
import { finiteMoments, type Normal, rowsInUnits, standardRows, type Units } from '../normal/data.js';
import { fallbackRidge, fitNormal } from '../normal/em.js';
import { gapCells, withValues } from './cells.js';
import type { Imputer, Incomplete } from './imputer.js';

/** The normal model is of the standardised columns. */
type Model = Normal & Units;

function columnsOf(x: Matrix): NumberColumn[] {
  return Array.from({ length: x.columns }, (_, j) => numberColumn('', columnOf(x, j)));
}

function fitModel({ x, names }: Incomplete, warn: FitContext['warn']): Model {
  const columns = columnsOf(x);
  const rows = standardRows(columns, x.rows);
  const { centres, scales } = rows;
  const listed = quoteList([...new Set(names)]);
  // A factor's 0/1 columns, which share its name, are collinear by design.
  const degenerate = new Set(names).size < names.length || columns.some(({ values }) => !finiteMoments(values).spread);
  if (!degenerate) {
    const plain = x.rows > x.columns ? fitNormal(rows) : undefined;
    if (plain?.status === 'converged') return { centres, scales, ...plain.normal };
    const culprits = quoteList(plain?.dependent.map((column) => names[column]) ?? []);
    const why = culprits ? `other columns predict ${culprits} exactly` : `too few rows have ${listed} together`;
    warn(`EM found no maximum of the likelihood, since ${why}. It was fitted with a ridge.`);
  }
  const { normal, status } = fitNormal(rows, { ridge: fallbackRidge(x.columns), tolerance: 1e-6 });
  if (status !== 'converged') warn(`EM did not converge on ${listed}; exclude the columns with most gaps.`);
  return { centres, scales, ...normal };
}

function apply(model: Model, x: Matrix): Matrix {
  const completed = completeRows(rowsInUnits(columnsOf(x), x.rows, model), model);
  if (!completed) throw new InputError('the covariance matrix of the em model is singular; use another method');
  const cells = gapCells(x);
  const values = Float64Array.from(
    cells.columns,
    (column, i) => model.centres[column] + model.scales[column] * entry(completed, column, cells.rows[i]),
  );
  return withValues(x, cells, values);
}

export const emImputer: Imputer<Model> = {
  name: 'em',
  parameters: {},
  understatesVariance: true,
  numbersOnly: true,
  defaults: () => ({}),
  fit: (data, _, { warn }) => fitModel(data, warn),
  apply,
};

/** Turns the fits to each imputation into the `pooled` table, its figure and its warnings. */
import { InputError } from '../../errors.js';
import type { ModelFit } from '../../methods/models/fit.js';
import type { ModelSpec } from '../../methods/models/frame.js';
import { type PooledEstimate, poolEstimates } from '../../methods/rubin.js';
import { entry } from '../../numerics/matrix.js';
import { INTERCEPT } from '../../table/formula/design.js';
import { factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';
import { quoteList } from '../../wording.js';
import type { IntervalsFigure } from '../figure.js';

export interface Pooled {
  readonly pooled: Table;
  readonly figure: IntervalsFigure;
  readonly warnings: readonly string[];
}

const COLUMNS = ['estimate', 'se', 'statistic', 'df', 'p', 'lower', 'upper', 'riv', 'fmi'] as const;
const SCALES: Record<ModelSpec['family'], string> = {
  linear: 'in units of the response',
  logistic: 'as log odds ratios',
  poisson: 'as log rate ratios',
  cox: 'as log hazard ratios',
};

function commonTerms(fits: readonly ModelFit[]): readonly string[] {
  const { terms } = fits[0];
  const other = fits.find((fit) => JSON.stringify(fit.terms) !== JSON.stringify(terms));
  if (!other) return terms;
  const odd = [...terms, ...other.terms].filter((term) => !terms.includes(term) || !other.terms.includes(term));
  throw new InputError(
    `model: only some imputations have the terms ${quoteList(odd)}, so they cannot be pooled; ` +
      'every level of a factor must occur in every imputation, so merge the rare ones',
  );
}

/** A term that some fit could not estimate has only gaps, and an exact fit has only an estimate. */
function poolTerm(fits: readonly ModelFit[], term: number): Partial<PooledEstimate> {
  const estimates = fits.map((fit) => fit.estimates[term]);
  if (estimates.some(Number.isNaN)) return {};
  const variances = fits.map((fit) => entry(fit.covariance, term, term));
  const completeDf = fits.reduce((least, fit) => Math.min(least, fit.completeDf), Number.POSITIVE_INFINITY);
  if (variances.some((variance) => variance > 0)) return poolEstimates(estimates, variances, completeDf);
  return { estimate: estimates.reduce((sum, estimate) => sum + estimate) / fits.length };
}

function mergedWarnings(fits: readonly ModelFit[]): string[] {
  const counts = new Map<string, number>();
  for (const warning of fits.flatMap((fit) => fit.warnings)) counts.set(warning, (counts.get(warning) ?? 0) + 1);
  return [...counts].map(([warning, count]) => `${warning} This holds in ${count} of ${fits.length} imputations.`);
}

function intervals(terms: readonly string[], rows: Partial<PooledEstimate>[], spec: ModelSpec): IntervalsFigure {
  const drawn = rows.flatMap(({ estimate, lower, upper }, term) =>
    estimate === undefined || lower === undefined || upper === undefined
      ? []
      : [{ label: terms[term], estimate, lower, upper }],
  );
  return {
    kind: 'intervals',
    title: 'Pooled estimates',
    caption:
      `The coefficients of ${spec.model}, ${SCALES[spec.family]}, with 95% intervals. ` +
      'The intervals include the uncertainty that the gaps cause.',
    // The intercept's size would flatten the other intervals.
    rows: drawn.length > 1 ? drawn.filter((row) => row.label !== INTERCEPT) : drawn,
    reference: 0,
  };
}

export function poolFits(fits: readonly ModelFit[], spec: ModelSpec): Pooled {
  if (fits.length < 2) throw new InputError(`model: pooling needs at least 2 imputations, not ${fits.length}`);
  const terms = commonTerms(fits);
  const rows = terms.map((_, term) => poolTerm(fits, term));
  const columns = COLUMNS.map((name) =>
    numberColumn(
      name,
      Float64Array.from(rows, (row) => row[name] ?? Number.NaN),
    ),
  );
  return {
    pooled: makeTable([factorColumn('term', terms), ...columns]),
    figure: intervals(terms, rows, spec),
    warnings: mergedWarnings(fits),
  };
}

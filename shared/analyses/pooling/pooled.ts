/** Turns one model's fits to each imputation into its tables, its figure and its warnings. */
import { InputError } from '../../errors.js';
import type { ModelFit } from '../../methods/models/fit.js';
import type { ModelSpec } from '../../methods/models/frame.js';
import { poolRSquared } from '../../methods/pooled-summaries.js';
import { jackknifeErrors, type PooledEstimate, poolEstimates } from '../../methods/rubin.js';
import { entry } from '../../numerics/matrix.js';
import { mean } from '../../numerics/vector.js';
import { INTERCEPT } from '../../table/formula/design.js';
import { factorColumn, makeTable, type Table } from '../../table/table.js';
import { quoteList } from '../../wording.js';
import type { IntervalsFigure } from '../figure.js';
import { mergedWarnings, numberColumns } from './tables.js';

export interface Pooled {
  readonly pooled: Table;
  readonly monteCarlo: Table;
  readonly ratios?: Table;
  readonly rSquared?: Table;
  readonly figure: IntervalsFigure;
  readonly warnings: readonly string[];
}

const COLUMNS = ['estimate', 'se', 'statistic', 'df', 'p', 'lower', 'upper', 'riv', 'fmi', 'mcse'] as const;
const RATIOS: Partial<Record<ModelSpec['family'], string>> = {
  logistic: 'odds ratio',
  poisson: 'rate ratio',
  cox: 'hazard ratio',
};

type Row = Partial<PooledEstimate> & { readonly errors?: Pick<PooledEstimate, 'se' | 'p'> };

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
function poolTerm(fits: readonly ModelFit[], term: number): Row {
  const estimates = fits.map((fit) => fit.estimates[term]);
  if (estimates.some(Number.isNaN)) return {};
  const variances = fits.map((fit) => entry(fit.covariance, term, term));
  if (!variances.some((variance) => variance > 0)) return { estimate: mean(estimates) };
  const completeDf = leastDf(fits);
  const errors = fits.length > 2 ? jackknifeErrors(estimates, variances, completeDf) : undefined;
  return { ...poolEstimates(estimates, variances, completeDf), errors };
}

export function leastDf(fits: readonly { readonly completeDf: number }[]): number {
  return fits.reduce((least, fit) => Math.min(least, fit.completeDf), Number.POSITIVE_INFINITY);
}

function monteCarloTable(terms: readonly string[], rows: readonly Row[]): Table {
  const errors = rows.map(({ mcse, errors }) => ({ mcse, mcse_se: errors?.se, mcse_p: errors?.p }));
  return makeTable([factorColumn('term', terms), ...numberColumns(errors, ['mcse', 'mcse_se', 'mcse_p'])]);
}

/** Under separation or tiny units the exponential overflows, and the cell is left as a gap. */
function ratioOf(coefficient = Number.NaN): number | undefined {
  const ratio = Math.exp(coefficient);
  return Number.isFinite(ratio) ? ratio : undefined;
}

function overflowWarnings(terms: readonly string[], rows: readonly Row[], measure: string | undefined): string[] {
  const lost = terms.filter((term, index) => term !== INTERCEPT && Math.exp(rows[index].upper ?? 0) === Infinity);
  if (measure === undefined || lost.length === 0) return [];
  return [
    `The ${measure} of ${quoteList(lost)}, or its upper limit, is too large for a number and is left empty. If the column's unit is tiny, rescale it.`,
  ];
}

/** The intercept is left out, since its exponential is not a ratio. */
function ratiosTable(terms: readonly string[], rows: readonly Row[], measure: string | undefined): Table | undefined {
  const ratios = rows
    .map(({ estimate, lower, upper, p }, index) => ({
      term: terms[index],
      ratio: ratioOf(estimate),
      lower: ratioOf(lower),
      upper: ratioOf(upper),
      p,
    }))
    .filter(({ term }) => term !== INTERCEPT);
  if (measure === undefined || ratios.length === 0) return undefined;
  return makeTable([
    factorColumn(
      'term',
      ratios.map(({ term }) => term),
    ),
    factorColumn(
      'measure',
      ratios.map(() => measure),
    ),
    ...numberColumns(ratios, ['ratio', 'lower', 'upper', 'p']),
  ]);
}

function rSquaredTable(fits: readonly ModelFit[]): Table | undefined {
  const shares = fits.flatMap(({ explained }) => explained ?? []);
  if (shares.length < fits.length) return undefined;
  const sizes = shares.map(({ rows }) => rows);
  const rows = (['rSquared', 'adjusted'] as const).map((kind) =>
    poolRSquared(
      shares.map((share) => share[kind]),
      sizes,
    ),
  );
  return makeTable([
    factorColumn('measure', ['R2', 'adjusted R2']),
    ...numberColumns(rows, ['estimate', 'lower', 'upper', 'fmi']),
  ]);
}

function intervals(terms: readonly string[], rows: Partial<PooledEstimate>[], spec: ModelSpec): IntervalsFigure {
  const drawn = rows.flatMap(({ estimate, lower, upper }, term) =>
    estimate === undefined || lower === undefined || upper === undefined
      ? []
      : [{ label: terms[term], estimate, lower, upper }],
  );
  const ratio = RATIOS[spec.family];
  const scale = ratio ? `as log ${ratio}s` : 'in units of the response';
  return {
    kind: 'intervals',
    title: 'Pooled estimates',
    caption:
      `The coefficients of ${spec.model}, ${scale}, with 95% intervals. ` +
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
  return {
    pooled: makeTable([factorColumn('term', terms), ...numberColumns(rows, COLUMNS)]),
    monteCarlo: monteCarloTable(terms, rows),
    ratios: ratiosTable(terms, rows, RATIOS[spec.family]),
    rSquared: rSquaredTable(fits),
    figure: intervals(terms, rows, spec),
    warnings: [...mergedWarnings(fits), ...overflowWarnings(terms, rows, RATIOS[spec.family])],
  };
}

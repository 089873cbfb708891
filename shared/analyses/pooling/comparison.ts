/** The `comparison` table: the D1, D2 and D3 tests of a model against a smaller one. */
import type { NestedFit, NestedSpec, Pair } from '../../methods/models/nested.js';
import {
  meanVector,
  type PooledTest,
  poolLikelihoodRatios,
  poolWald,
  poolWaldStatistics,
} from '../../methods/pooled-tests.js';
import { factorColumn, makeTable, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import { leastDf } from './pooled.js';
import { numberColumns } from './tables.js';

export interface Comparison {
  readonly table: Table;
  readonly warnings: readonly string[];
}

const TESTS = ['D1', 'D2', 'D3'];

function comparisonOf(
  spec: NestedSpec,
  rows: readonly Partial<PooledTest & { df1: number }>[],
  problem?: string,
): Comparison {
  return {
    table: makeTable([factorColumn('test', TESTS), ...numberColumns(rows, ['statistic', 'df1', 'df2', 'p'])]),
    warnings: problem ? [`In the comparison of ${quote(spec.model)} with ${quote(spec.compare)}, ${problem}.`] : [],
  };
}

/** `ratiosAt` gives each imputation's likelihood ratio statistic at the given coefficients. */
export async function compareFits(
  fits: readonly NestedFit[],
  spec: NestedSpec,
  ratiosAt: (coefficients: Pair<Float64Array>) => Promise<number[]>,
): Promise<Comparison> {
  const untested = (reason: string): Comparison =>
    comparisonOf(
      spec,
      TESTS.map(() => ({})),
      `there is no test, since ${reason}`,
    );
  const tested = new Set(fits.map(({ terms }) => JSON.stringify(terms)));
  if (tested.size > 1) return untested('some tested terms have estimates in only some imputations; merge rare levels');
  const df1 = fits[0].terms.length;
  if (df1 === 0) return untested('the tested terms are constant or combinations of the others');
  const [d1, d2] = [poolWald(fits, leastDf(fits)), poolWaldStatistics(fits)];
  if (!d1 || !d2) return untested('the model fits exactly, or the tested terms are almost collinear');
  const pooled = (side: 0 | 1): Float64Array => meanVector(fits.map(({ coefficients }) => coefficients[side]));
  const d3 = poolLikelihoodRatios(
    fits.map(({ likelihoodRatio }) => likelihoodRatio),
    await ratiosAt([pooled(0), pooled(1)]),
    df1,
  );
  const rough =
    "there are too few imputations or rows for Reiter's degrees of freedom, so those of D1 are rough; use more imputations";
  return comparisonOf(
    spec,
    [d1, d2, d3].map((test) => ({ ...test, df1 })),
    d1.rough ? rough : undefined,
  );
}

/**
 * The scores of absent sources, by regression on the scores of those present (section S2 of the supplement to Jiang,
 * Du, Ren and Lin, "Component-based regression for hybrid data").
 *
 * MBI averages one regression for each donor pattern: a pattern that has all the absent sources and some of the present
 * ones. It is fitted on all subjects who have at least the donor's sources. CMI fits on the complete subjects, and then
 * again and again on all the filled rows. Both keep only means and cross products, which serve any pattern.
 */
import { InputError } from '../../errors.js';
import { rankRevealingCholesky, solve } from '../../numerics/cholesky.js';
import { addToDiagonal, columnOf, entry, type Matrix, makeMatrix, setEntry, submatrix } from '../../numerics/matrix.js';
import { crossProduct, multiply } from '../../numerics/product.js';
import { addScaled, mean, sequence, take } from '../../numerics/vector.js';
import { centredOn, spansOf } from './axes.js';
import { centresOf } from './source.js';

const MAX_ROUNDS = 100;
/** Of the change in the filled scores, as a share of their size. */
const TOLERANCE = 1e-6;
const FEWEST_COMPLETE = 3;

export type Imputation = 'cmi' | 'mbi';

/** The moments of a group of subjects, over the scores of the given sources. */
interface Donor {
  readonly sources: readonly number[];
  /** How many subjects were observed on all these sources. */
  readonly subjects: number;
  readonly centre: Float64Array;
  /** Centred cross products. */
  readonly scatter: Matrix;
}

export interface ScoreImputer {
  /** How many scores each source has. */
  readonly sizes: readonly number[];
  /** For each score, the mean variance of its source's scores: the unit of the ridge. */
  readonly variances: Float64Array;
  readonly donors: readonly Donor[];
}

export interface Imputed {
  readonly imputer: ScoreImputer;
  /** What `fillScores` gives for the training subjects. */
  readonly filled: Matrix;
  /** How many subjects have every source. */
  readonly complete: number;
  /** How often CMI refitted. */
  readonly rounds: number;
  readonly converged: boolean;
  /** Whether too few subjects were complete for plain least squares, so that a ridge was added. */
  readonly ridged: boolean;
}

interface Pattern {
  readonly sources: readonly number[];
  readonly rows: number[];
}

function patternsOf(scores: Matrix, spans: readonly number[][]): Pattern[] {
  const patterns = new Map<string, Pattern>();
  for (let i = 0; i < scores.rows; i++) {
    const sources = spans.flatMap((span, j) => (Number.isNaN(entry(scores, i, span[0])) ? [] : [j]));
    const pattern = patterns.get(sources.join()) ?? { sources, rows: [] };
    patterns.set(sources.join(), pattern);
    pattern.rows.push(i);
  }
  return [...patterns.values()];
}

const covers = (sources: readonly number[], wanted: readonly number[]): boolean =>
  wanted.every((source) => sources.includes(source));

function donorOf(x: Matrix, sources: readonly number[], subjects = x.rows): Donor {
  const centre = centresOf(x);
  return { sources, subjects, centre, scatter: crossProduct(centredOn(x, centre)) };
}

/** Half of what the subjects fall short of two for each coefficient, so it sets in gradually. */
const ridgeFor = (subjects: number, predictors: number): number => Math.max(0, predictors + 1 - subjects / 2);

/** One donor's prediction of a pattern's absent scores. */
function regress(imputer: ScoreImputer, donor: Donor, scores: Matrix, { sources, rows }: Pattern): Matrix {
  const spans = spansOf(imputer.sizes);
  const own = spansOf(donor.sources.map((source) => imputer.sizes[source]));
  const given = own.filter((_, k) => sources.includes(donor.sources[k])).flat();
  const wanted = own.filter((_, k) => !sources.includes(donor.sources[k])).flat();
  const columns = donor.sources.filter((source) => sources.includes(source)).flatMap((source) => spans[source]);
  const ridge = ridgeFor(donor.subjects, given.length);
  const normal = submatrix(donor.scatter, given, given);
  addToDiagonal(
    normal,
    columns.map((column) => ridge * imputer.variances[column]),
  );
  const slopes = solve(rankRevealingCholesky(normal), submatrix(donor.scatter, given, wanted).data);
  const x = centredOn(submatrix(scores, rows, columns), take(donor.centre, given));
  return centredOn(
    multiply(x, makeMatrix(given.length, wanted.length, slopes)),
    take(donor.centre, wanted).map((centre) => -centre),
  );
}

/** Fills each subject's rows of NaN from that subject's other scores. One with no source gets the means, 0. */
export function fillScores(imputer: ScoreImputer, scores: Matrix): Matrix {
  const spans = spansOf(imputer.sizes);
  const filled = makeMatrix(scores.rows, scores.columns, scores.data.slice());
  for (const pattern of patternsOf(scores, spans)) {
    const absent = [...spans.keys()].filter((source) => !pattern.sources.includes(source));
    if (absent.length === 0) continue;
    const columns = absent.flatMap((source) => spans[source]);
    const donors = imputer.donors.filter(({ sources }) => sources.length > absent.length && covers(sources, absent));
    const average = makeMatrix(pattern.rows.length, columns.length);
    for (const donor of donors)
      addScaled(average.data, 1 / donors.length, regress(imputer, donor, scores, pattern).data);
    for (const [b, column] of columns.entries()) {
      for (let a = 0; a < average.rows; a++) setEntry(filled, pattern.rows[a], column, entry(average, a, b));
    }
  }
  return filled;
}

function meanVariances(scores: Matrix, spans: readonly number[][]): Float64Array {
  const variances = spans.flatMap((span) => {
    const observed = submatrix(scores, sequence(scores.rows), span).data.filter((score) => !Number.isNaN(score));
    return new Array<number>(span.length).fill(mean(observed.map((score) => score * score)));
  });
  return Float64Array.from(variances);
}

/** Each source's changes count in its own units, so that a source with small values converges too. */
function hasSettled(scores: Matrix, before: Matrix, after: Matrix, variances: Float64Array): boolean {
  let [size, change] = [0, 0];
  for (let j = 0; j < scores.columns; j++) {
    const [observed, old, now] = [columnOf(scores, j), columnOf(before, j), columnOf(after, j)];
    for (let i = 0; i < observed.length; i++) {
      if (!Number.isNaN(observed[i])) continue;
      size += (now[i] * now[i]) / variances[j];
      change += ((now[i] - old[i]) * (now[i] - old[i])) / variances[j];
    }
  }
  return change <= TOLERANCE * TOLERANCE * Math.max(1, size);
}

/** `scores` is subjects × the scores of all sources, with NaN for those of an absent source. */
export function imputeScores(scores: Matrix, sizes: readonly number[], method: Imputation): Imputed {
  const spans = spansOf(sizes);
  const patterns = patternsOf(scores, spans);
  const all = [...sizes.keys()];
  const complete = patterns.find(({ sources }) => covers(sources, all))?.rows.length ?? 0;
  if (complete < Math.min(FEWEST_COMPLETE, scores.rows)) {
    throw new InputError(
      `sources: imputing absent sources needs at least ${FEWEST_COMPLETE} training subjects who have them all, ` +
        `not ${complete}; leave out a source that few subjects have`,
    );
  }
  const donors = patterns
    .filter(({ sources }) => sources.length >= (method === 'cmi' ? all.length : 2))
    .map(({ sources }) => {
      const rows = patterns.filter((other) => covers(other.sources, sources)).flatMap((other) => other.rows);
      const columns = sources.flatMap((source) => spans[source]);
      return donorOf(submatrix(scores, rows, columns), sources);
    });
  const ridged = patterns.some(
    ({ sources }) => !covers(sources, all) && ridgeFor(complete, sources.flatMap((j) => spans[j]).length) > 0,
  );
  let imputer = { sizes, variances: meanVariances(scores, spans), donors };
  let filled = fillScores(imputer, scores);
  let [rounds, converged] = [0, method === 'mbi' || complete === scores.rows];
  for (; !converged && rounds < MAX_ROUNDS; rounds++) {
    const before = filled;
    imputer = { ...imputer, donors: [donorOf(before, all, complete)] };
    filled = fillScores(imputer, scores);
    converged = hasSettled(scores, before, filled, imputer.variances);
  }
  return { imputer, filled, complete, rounds, converged, ridged };
}

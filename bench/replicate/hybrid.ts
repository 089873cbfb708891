/** How well `hybrid` recovers the components of simulated subjects, with every source and with some absent. */
import type { Imputation } from '../../shared/methods/hybrid/absent.js';
import { findComponents } from '../../shared/methods/hybrid/components.js';
import {
  fitModel,
  predictSubjects,
  prepareSources,
  projectSubjects,
  sourceFunctions,
} from '../../shared/methods/hybrid/hybrid.js';
import type { Source } from '../../shared/methods/hybrid/source.js';
import { columnOf, type Matrix, submatrix } from '../../shared/numerics/matrix.js';
import { Random } from '../../shared/numerics/random.js';
import { dot, mean, sequence, take, variance } from '../../shared/numerics/vector.js';
import { COMPONENTS, type HybridSubjects, hybridSubjects, withAbsent } from '../../test/support/hybrid-subjects.js';
import type { Study } from './study.js';

const SIZES = [300, 600];
const NEW_SUBJECTS = 300;
/** Fewer columns than the supplement's, for speed. The grids hold the same 25 functions. */
const DESIGN = { image: [10, 6], curve: 100, plain: 50, sigma: 0.05 };
/** The chance that a subject lacks a given source, and has the other two. */
const ABSENT = 0.2;
const LEADING = 5;
const FITS = ['nothing absent', 'complete cases', 'CMI', 'MBI'] as const;
const MEASURES = ['component error', 'loading error', 'prediction error'] as const;

type Fit = (typeof FITS)[number];

interface Outcome {
  /** One for each measure. */
  readonly errors: readonly number[];
  readonly converged: boolean;
}

const rowsOf = (x: Matrix, rows: Int32Array): Matrix => submatrix(x, rows, sequence(x.columns));

/** 1 − r², averaged over the leading columns, where r is the cosine between an estimated column and the true one. */
function angleError(estimate: Matrix, truth: Matrix): number {
  const errors = Array.from(sequence(LEADING), (m) => {
    const [a, b] = [columnOf(estimate, m), columnOf(truth, m)];
    return 1 - dot(a, b) ** 2 / (dot(a, a) * dot(b, b));
  });
  return mean(errors);
}

/** Fits on the given subjects, and is measured on new ones, who have every source. */
function errorsOf(
  truth: HybridSubjects,
  sources: readonly Source[],
  rows: Int32Array,
  imputation: Imputation,
): Outcome {
  const training = sources.map((source) => ({ ...source, values: rowsOf(source.values, rows) }));
  const warn = (): void => undefined;
  const { projection, blocks, converged } = prepareSources(training, { variance: 0.95, scale: true, imputation }, warn);
  const components = findComponents(blocks, 0.5, COMPONENTS);
  const model = fitModel(projection, components, COMPONENTS, { y: take(truth.y, rows), classes: 0 }, warn);
  const fresh = sequence(NEW_SUBJECTS, truth.y.length - NEW_SUBJECTS);
  const values = truth.sources.map((source) => rowsOf(source.values, fresh));
  const { scores, predictions } = predictSubjects(model, projectSubjects(projection, values));
  const errors = [
    angleError(scores, rowsOf(truth.components, fresh)),
    mean(sourceFunctions(model, components).map(({ loadings }, j) => angleError(loadings, truth.loadings[j]))),
    mean(take(truth.y, fresh).map((y, i) => (y - predictions.data[i]) ** 2)),
  ];
  return { errors, converged };
}

function replicate(size: number, seed: number): Record<Fit, Outcome> {
  const truth = hybridSubjects(size + NEW_SUBJECTS, seed, DESIGN);
  const random = new Random(seed, 'absent', size);
  const everyone = sequence(size);
  const lacking = everyone.map(() => Math.floor(random.uniform() / ABSENT));
  const gappy = withAbsent(truth.sources, (subject, source) => lacking[subject] === source);
  const complete = everyone.filter((subject) => lacking[subject] >= gappy.length);
  return {
    'nothing absent': errorsOf(truth, truth.sources, everyone, 'cmi'),
    'complete cases': errorsOf(truth, gappy, complete, 'cmi'),
    CMI: errorsOf(truth, gappy, everyone, 'cmi'),
    MBI: errorsOf(truth, gappy, everyone, 'mbi'),
  };
}

export const study: Study = async (replications = 10) => {
  const runs = SIZES.map((size) => Array.from(sequence(replications, 1), (seed) => replicate(size, seed)));
  const errors = (size: number, fit: Fit, measure: number): number[] =>
    runs[size].map((run) => run[fit].errors[measure]);
  const shown = (values: number[]): string =>
    mean(values).toFixed(4) + (values.length > 1 ? ` (${Math.sqrt(variance(values) / values.length).toFixed(4)})` : '');
  const rows = SIZES.flatMap((N, size) =>
    FITS.map((fit) => ({
      N,
      fit,
      ...Object.fromEntries(MEASURES.map((name, measure) => [name, shown(errors(size, fit, measure))])),
      unconverged: runs[size].filter((run) => !run[fit].converged).length,
    })),
  );
  const misses = MEASURES.slice(0, 2).flatMap((name, measure) => {
    const error = (size: number, fit: Fit): number => mean(errors(size, fit, measure));
    return FITS.filter((fit) => !(error(1, fit) < error(0, fit))).map(
      (fit) => `${fit}: the ${name} does not fall as N grows`,
    );
  });
  return { rows, misses };
};

/**
 * Component regression for several sources, in stages that a grid can share: `prepareSources` once, `findComponents`
 * for each α, and `fitModel` for each number of components. New subjects likewise need `projectSubjects` only once.
 */
import { InputError } from '../../errors.js';
import { type Matrix, makeMatrix, submatrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { sequence } from '../../numerics/vector.js';
import { type LinearModel, predictLinear } from '../penalised/path.js';
import { fillScores, type Imputation, imputeScores, type ScoreImputer } from './absent.js';
import { centredOn, joinColumns, spansOf } from './axes.js';
import { type Blocks, type Components, decomposeBlocks } from './components.js';
import { fitResponse, type Target, type Warn } from './response.js';
import {
  centresOf,
  fitSource,
  loadingFunctions,
  type Reduction,
  type Source,
  type SourceBasis,
  sourceScores,
  weightFunctions,
} from './source.js';

export interface Preparation extends Reduction {
  readonly imputation: Imputation;
}

/** From the sources' columns to filled and centred scores. */
export interface Projection {
  readonly bases: readonly SourceBasis[];
  readonly imputer: ScoreImputer;
  /** The mean of the training subjects' filled scores. */
  readonly centre: Float64Array;
}

export interface Prepared {
  readonly projection: Projection;
  readonly blocks: Blocks;
  /** How many subjects have every source. */
  readonly complete: number;
  /** How often CMI refitted, and whether it settled. */
  readonly rounds: number;
  readonly converged: boolean;
}

/** All that new subjects need. */
export interface HybridModel {
  readonly projection: Projection;
  /** The scores of all sources × components. */
  readonly map: Matrix;
  readonly response: LinearModel;
}

/** Each is the source's columns × components, but for `coefficients`. */
export interface SourceFunctions {
  /** The change in the source, in its own units, for one unit of a component. */
  readonly loadings: Matrix;
  /** The canonical weights, whose inner product with the source alone comes closest to a component. */
  readonly weights: Matrix;
  /** The source's part in a subject's components. */
  readonly map: Matrix;
  /** The source's part in the linear predictor, with a column for each of the response's. */
  readonly coefficients: Matrix;
}

const scoresOf = (bases: readonly SourceBasis[], values: readonly Matrix[]): Matrix =>
  joinColumns(bases.map((basis, j) => sourceScores(basis, values[j])));

export function prepareSources(sources: readonly Source[], preparation: Preparation, warn: Warn): Prepared {
  const bases = sources.map((source) => fitSource(source, preparation));
  const sizes = bases.map(({ axes }) => axes.columns);
  const scores = scoresOf(
    bases,
    sources.map(({ values }) => values),
  );
  const { imputer, filled, complete, rounds, converged, ridged } = imputeScores(scores, sizes, preparation.imputation);
  if (ridged) {
    warn(
      'Few subjects have every source, for the number of scores, so absent sources were imputed with a ridge penalty. ' +
        'A lower variance keeps fewer scores.',
    );
  }
  if (!converged) warn(`CMI did not converge in ${rounds} rounds. Use MBI, or a lower variance.`);
  const centre = centresOf(filled);
  const centred = centredOn(filled, centre);
  const blocks = decomposeBlocks(spansOf(sizes).map((span) => submatrix(centred, sequence(centred.rows), span)));
  return { projection: { bases, imputer, centre }, blocks, complete, rounds, converged };
}

const copyOfLeading = ({ rows, data }: Matrix, count: number): Matrix =>
  makeMatrix(rows, count, data.slice(0, rows * count));

/** The model on the first `count` components. Subjects without a target have shaped the components alone. */
export function fitModel(
  projection: Projection,
  components: Components,
  count: number,
  target: Target,
  warn: Warn,
): HybridModel {
  const available = components.values.length;
  if (count > available) {
    throw new InputError(
      `components: the sources have only ${available}, not ${count}; use fewer, or a higher variance`,
    );
  }
  const response = fitResponse(copyOfLeading(components.scores, count), target, warn);
  return { projection, map: copyOfLeading(components.map, count), response };
}

/** Subjects × the scores of all sources, from each source's subjects × columns. No row depends on another. */
export function projectSubjects({ bases, imputer, centre }: Projection, values: readonly Matrix[]): Matrix {
  return centredOn(fillScores(imputer, scoresOf(bases, values)), centre);
}

/** The components of projected subjects, and their means (one column) or the probabilities of their classes. */
export function predictSubjects(
  { map, response }: HybridModel,
  projected: Matrix,
): { readonly scores: Matrix; readonly predictions: Matrix } {
  const scores = multiply(projected, map);
  return { scores, predictions: predictLinear(response, scores) };
}

/** For each source, on its own columns. */
export function sourceFunctions({ projection, map, response }: HybridModel, components: Components): SourceFunctions[] {
  const kept = sequence(map.columns);
  const slopes = submatrix(response.coefficients, sequence(map.columns, 1), sequence(response.coefficients.columns));
  return spansOf(projection.imputer.sizes).map((span, j) => {
    const basis = projection.bases[j];
    const part = weightFunctions(basis, submatrix(map, span, kept));
    return {
      loadings: loadingFunctions(basis, submatrix(components.loadings, span, kept)),
      weights: weightFunctions(basis, submatrix(components.weights, span, kept)),
      map: part,
      coefficients: multiply(part, slopes),
    };
  });
}

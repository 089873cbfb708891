/**
 * k-nearest neighbours: the weighted mean, or the class shares, of the k training rows nearest in (Σ |aⱼ − bⱼ|^q)^(1/q).
 * One search serves every k, kernel and bandwidth.
 */
import { InputError } from '../../errors.js';
import { type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import { type Neighbours, withNeighbours } from '../neighbours/search.js';
import {
  Ballot,
  defaultCounts,
  NEIGHBOUR_PARAMETERS,
  searchDepth,
  type Weighting,
  weightingOf,
} from '../neighbours/weights.js';
import type { Point } from '../tuning/parameter.js';
import type { Examples, FitContext, Learner } from './learner.js';

/** The most neighbours held at once; a search with more is repeated for each point. */
const MOST_HELD = 2 ** 24;

interface KnnModel {
  readonly examples: Examples;
  readonly point: Point;
}

/** Calls `visit` with the neighbours of each row to be predicted. */
type Neighbourhoods = (visit: (neighbours: Neighbours, row: number) => void) => void;

function refusal({ x }: Examples, point: Point): InputError | undefined {
  if (x.columns === 0) return new InputError('nearest neighbours need a predictor that varies; add one');
  if (Number(point.k) <= x.rows) return undefined;
  return new InputError(`k is ${point.k}, but there are only ${x.rows} training rows; use a smaller k`);
}

function searching(examples: Examples, point: Point, depth: number, x: Matrix): Neighbourhoods {
  // The features have no gaps, so to need the first column rules out no row.
  return (visit) =>
    withNeighbours(examples.x, { q: Number(point.q ?? 2) }, depth, (find) => {
      for (let row = 0; row < x.rows; row++) visit(find(x, row, [0])[0], row);
    });
}

function held(neighbourhoods: Neighbourhoods): Neighbourhoods {
  const all: Neighbours[] = [];
  neighbourhoods(({ rows, distances }) => all.push({ rows: rows.slice(), distances: distances.slice() }));
  return (visit) => all.forEach(visit);
}

/** The search averages over the columns where this learner sums, so the bandwidth shrinks to match. */
function weightingFor({ x }: Examples, point: Point): Weighting {
  const { k, kernel, bandwidth } = weightingOf(point);
  return { k, kernel, bandwidth: bandwidth && bandwidth / x.columns ** (1 / Number(point.q ?? 2)) };
}

function vote({ examples, point }: KnnModel, rows: number, around: Neighbourhoods, context?: FitContext): Matrix {
  const { y, classes } = examples;
  const weighting = weightingFor(examples, point);
  const ballot = new Ballot(weighting.k);
  const prediction = makeMatrix(rows, Math.max(classes, 1));
  const shares = new Float64Array(classes);
  let reached = true;
  around((neighbours, row) => {
    if (!ballot.weigh(neighbours.distances, weighting)) reached = false;
    if (classes === 0) setEntry(prediction, row, 0, ballot.mean(y, neighbours.rows));
    else ballot.shares(y, neighbours.rows, shares);
    for (let level = 0; level < classes; level++) setEntry(prediction, row, level, shares[level]);
  });
  if (!reached) {
    context?.warn(`Some rows have no neighbour within the bandwidth ${point.bandwidth}, so their nearest was used.`);
  }
  return prediction;
}

export const knn: Learner<KnnModel> = {
  name: 'knn',
  targets: ['number', 'factor'],
  parameters: NEIGHBOUR_PARAMETERS,
  defaults: ({ x }) => ({ k: defaultCounts(x.rows) }),

  fit(examples, point): KnnModel {
    const error = refusal(examples, point);
    if (error) throw error;
    return { examples, point };
  },

  predict(model, x): Matrix {
    const depth = searchDepth([weightingOf(model.point)]);
    return vote(model, x.rows, searching(model.examples, model.point, depth, x));
  },

  path: {
    parameters: ['k', 'kernel', 'bandwidth'],
    predict(examples, points, x, context, emit): void {
      const usable = points.filter((point) => !refusal(examples, point));
      const depth = searchDepth(usable.map(weightingOf));
      const shares = usable.length > 1 && depth * x.rows <= MOST_HELD;
      const shared = shares ? held(searching(examples, usable[0], depth, x)) : undefined;
      points.forEach((point, index) => {
        const around = shared ?? searching(examples, point, searchDepth([weightingOf(point)]), x);
        emit(index, refusal(examples, point) ?? vote({ examples, point }, x.rows, around, context));
      });
    },
  },
};

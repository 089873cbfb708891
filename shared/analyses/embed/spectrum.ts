/** Plans the Gram matrix and its eigenvalues, and chooses the number of dimensions. */
import { InputError } from '../../errors.js';
import { positiveCount, screeCount, shareCount, totalVariance } from '../../methods/embedding/scree.js';
import { type Matrix, makeMatrix, setBlock, transpose } from '../../numerics/matrix.js';
import { counted } from '../../wording.js';
import type { Job } from '../define.js';
import { type EmbedOptions, MOST_DIMENSIONS } from './options.js';
import { eigenTask, type GramInput, operatorTask, type Spectrum, tileTask } from './tasks.js';

const TILE_ROWS = 256;
/** Up to this many rows, every eigenvalue is found. */
const WHOLE_ROWS = 1000;
/** Beyond this many, the matrix would take over 200 MB, and only its products are formed. */
export const MOST_MATRIX_ROWS = 5000;
/** The scree test reads, and the plot shows, this many leading eigenvalues. */
export const SCREE_VALUES = 20;
const PLANE = 2;

export interface Decomposition extends Spectrum {
  /** What shares of variance are taken of. */
  readonly total: number;
  readonly gram: Matrix | undefined;
}

async function gramMatrix(job: Job, { places, model, rows }: GramInput): Promise<Matrix> {
  const count = Math.ceil(rows.length / TILE_ROWS);
  const edge = (block: number): number => Math.floor((block * rows.length) / count);
  const rowsOf = (block: number): Int32Array => rows.slice(edge(block), edge(block + 1));
  const pairs = Array.from({ length: count }, (_, i) => Array.from({ length: i + 1 }, (_, j) => [i, j])).flat();
  const common = { places: await job.share(places), model: await job.share(model) };
  const inputs = pairs.map(([i, j]) => ({ ...common, rows: rowsOf(i), across: i === j ? null : rowsOf(j) }));
  const tiles = await job.map(tileTask, inputs, 'Gram matrix');
  const gram = makeMatrix(rows.length, rows.length);
  for (const [place, [i, j]] of pairs.entries()) {
    setBlock(gram, edge(i), edge(j), tiles[place]);
    if (i !== j) setBlock(gram, edge(j), edge(i), transpose(tiles[place]));
  }
  return gram;
}

/** `pca` gets the scores that its options may call for, and the other methods those of every positive eigenvalue. */
export async function decompose(job: Job, input: GramInput, options: EmbedOptions): Promise<Decomposition> {
  const { method, dimensions, variance } = options;
  const size = input.rows.length;
  const trace = input.model.diagonal.reduce((sum, value) => sum + value);
  if (!(trace > 0 && trace < Number.POSITIVE_INFINITY)) {
    throw new InputError('the squares of the values are too small or too large to sum; change their units');
  }
  // The correction lowers the diagonal of a matrix of rank D, so no more than D eigenvalues are positive.
  const rank = Math.min(size, input.model.width);
  const most = method === 'pca' ? Math.min(rank, MOST_DIMENSIONS) : rank;
  const asked = Math.max(SCREE_VALUES, typeof dimensions === 'number' ? dimensions : 0);
  let count = method === 'pca' ? Math.min(most, asked) : most;
  const whole = size <= WHOLE_ROWS || (size <= MOST_MATRIX_ROWS && count > size / 20);
  const formed = whole || options.gram || (size <= MOST_MATRIX_ROWS && input.model.width > size / 2);
  const gram = formed ? await gramMatrix(job, input) : undefined;
  const shared = gram && (await job.share(gram));
  if (whole && variance !== undefined) count = most;
  for (; ; count = Math.min(most, 4 * count)) {
    const spectrum = await (shared
      ? job.run(eigenTask, { gram: shared, count, whole }, 'eigenvalues')
      : job.run(operatorTask, { ...input, count }, 'eigenvalues'));
    const { values } = spectrum;
    const total = totalVariance(values, trace);
    // Past the trace, the total grows with each eigenvalue found, so a share needs all the positive ones.
    const growing = total > trace && positiveCount(values) === values.length;
    const enough = variance === undefined || (!growing && shareCount(values, total, variance) !== undefined);
    if (enough || count === most) return { ...spectrum, total, gram };
  }
}

export function chooseDimensions(
  { values, total }: Decomposition,
  { method, variance, dimensions = method === 'pca' ? 'scree' : PLANE }: EmbedOptions,
): { dimensions: number; warnings: string[] } {
  const positive = positiveCount(values);
  const having = `The Gram matrix has only ${counted(positive, 'positive eigenvalue')}`;
  if (variance !== undefined) {
    const count = shareCount(values, total, variance) ?? positive;
    if (count <= MOST_DIMENSIONS && (count < MOST_DIMENSIONS || values.length > count)) {
      return { dimensions: count, warnings: [] };
    }
    throw new InputError(`variance: a share of ${variance} needs ${MOST_DIMENSIONS} dimensions or more; ask for less`);
  }
  if (dimensions === 'scree') {
    const count = screeCount(values.subarray(0, Math.min(positive, SCREE_VALUES)));
    const kept = count ?? Math.min(PLANE, positive);
    const warning = `${having}, and the scree test needs 6, so the embedding has ${counted(kept, 'dimension')}. To choose, set dimensions or variance.`;
    return { dimensions: kept, warnings: count === undefined ? [warning] : [] };
  }
  if (dimensions <= positive) return { dimensions, warnings: [] };
  return {
    dimensions: positive,
    warnings: [`${having}, so the embedding has ${counted(positive, 'dimension')}, not ${dimensions}.`],
  };
}

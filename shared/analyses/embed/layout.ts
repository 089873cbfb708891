/** GPLVM, t-SNE and UMAP, which place the rows from their principal scores. */
import { InputError } from '../../errors.js';
import { gplvm } from '../../methods/embedding/gplvm.js';
import { tsne } from '../../methods/embedding/tsne.js';
import { umap } from '../../methods/embedding/umap.js';
import type { Matrix } from '../../numerics/matrix.js';
import { counted } from '../../wording.js';
import { defineTask } from '../define.js';
import type { EmbedOptions } from './options.js';
import { MOST_MATRIX_ROWS } from './spectrum.js';

/** On n rows, a step of GPLVM costs n²m at kernel rank m, and the search for neighbours n². */
const MOST_ROWS = { gplvm: 2000, tsne: 20_000, umap: 50_000 };
/** Without the Gram matrix, finding every score holds a dozen copies of the cells. */
const MOST_LONG_CELLS = 4_000_000;

interface LayoutInput {
  readonly method: keyof typeof MOST_ROWS;
  readonly scores: Matrix;
  readonly dimensions: number;
  /** Only those that were given. */
  readonly settings: { perplexity?: number; neighbours?: number; minDistance?: number; iterations?: number };
}

export interface Placed {
  readonly points: Matrix;
  /** For the summary. */
  readonly scalars: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
}

export function checkLayoutSize({ method }: EmbedOptions, rows: number, columns: number): void {
  if (method === 'pca') return;
  if (rows > MOST_ROWS[method]) {
    throw new InputError(
      `method: ${method} takes at most ${MOST_ROWS[method]} rows, not ${rows}; use pca, or fewer rows`,
    );
  }
  if (rows > MOST_MATRIX_ROWS && rows * columns > MOST_LONG_CELLS) {
    throw new InputError(
      `method: on ${rows} rows, ${method} takes at most ${Math.floor(MOST_LONG_CELLS / rows)} columns, not ${columns}; run pca with dimensions 50 first, and embed its dim columns`,
    );
  }
}

export function layoutSettings({
  perplexity,
  neighbours,
  minDistance,
  iterations,
}: EmbedOptions): LayoutInput['settings'] {
  const all = Object.entries({ perplexity, neighbours, minDistance, iterations });
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}

export const layoutTask = defineTask('embed.layout', (_, input: LayoutInput, random): Placed => {
  const { method, scores, dimensions, settings } = input;
  const stream = random.derive(method);
  const lowered = (name: 'perplexity' | 'neighbours', used: number): string[] =>
    used < (settings[name] ?? used)
      ? [`With ${counted(scores.rows, 'row')}, ${name} was lowered to ${Number(used.toPrecision(3))}.`]
      : [];
  if (method === 'tsne') {
    const { points, loss, perplexity } = tsne(scores, dimensions, stream, settings);
    return { points, scalars: { perplexity, loss }, warnings: lowered('perplexity', perplexity) };
  }
  if (method === 'umap') {
    const { points, loss, neighbours } = umap(scores, dimensions, stream, settings);
    return { points, scalars: { neighbours, loss }, warnings: lowered('neighbours', neighbours) };
  }
  const { points, loss, converged, iterations } = gplvm(scores, dimensions, stream, settings);
  const warning = `GPLVM did not converge in ${counted(iterations, 'iteration')}; raise iterations.`;
  return { points, scalars: { loss }, warnings: converged ? [] : [warning] };
});

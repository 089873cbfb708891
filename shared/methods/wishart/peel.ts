/**
 * The part of the free estimate that has a closed form. Variables v that one study alone holds enter the likelihood
 * only through their regression on its other variables s, whose estimate is that study's own: B = G_vs G_ss⁻¹, with
 * residual covariance G_vv − BG_sv. They are peeled off, studies left with the same variables are merged, and so on.
 */
import { cholesky, logDeterminant, solve } from '../../numerics/cholesky.js';
import { entry, type Matrix, mirrorLower, setEntry, submatrix, transpose } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { sequence } from '../../numerics/vector.js';
import { addBlock, type Study } from './study.js';

interface Layer {
  readonly own: readonly number[];
  readonly shared: readonly number[];
  /** Bᵀ. */
  readonly coefficients: Matrix;
  readonly residual: Matrix;
}

export interface Peeled {
  /** The studies that remain, in which every variable is held twice or more. */
  readonly core: readonly Study[];
  readonly layers: readonly Layer[];
  /** The layers' part of the log-likelihood, at its maximum. */
  readonly loglik: number;
}

function merge(studies: readonly Study[]): Study[] {
  const merged = new Map<string, Study>();
  for (const study of studies) {
    const order = sequence(study.variables.length).sort((a, b) => study.variables[a] - study.variables[b]);
    const variables = Array.from(order, (place) => study.variables[place]);
    const matrix = submatrix(study.matrix, order, order);
    const key = variables.join();
    const earlier = merged.get(key);
    const df = study.df + (earlier?.df ?? 0);
    earlier?.matrix.data.forEach((value, i) => {
      matrix.data[i] += (earlier.df / df) * (value - matrix.data[i]);
    });
    merged.set(key, { variables, df, matrix });
  }
  return [...merged.values()];
}

interface Split {
  readonly rest: Study;
  readonly layer: Layer;
  readonly loglik: number;
}

/** Undefined if the study's matrix is singular. */
function split({ variables, df, matrix }: Study, own: readonly number[], shared: readonly number[]): Split | undefined {
  const rest: Study = { variables: shared.map((i) => variables[i]), df, matrix: submatrix(matrix, shared, shared) };
  const [across, residual] = [submatrix(matrix, shared, own), submatrix(matrix, own, own)];
  const restFactor = cholesky(rest.matrix);
  if (!restFactor) return undefined;
  const coefficients = shared.length > 0 ? { ...across, data: solve(restFactor, across.data) } : across;
  multiply(across, coefficients, { transposeA: true, factor: -1, into: residual });
  mirrorLower(residual);
  const factor = cholesky(residual);
  if (!factor) return undefined;
  const layer: Layer = { own: own.map((i) => variables[i]), shared: [...rest.variables], coefficients, residual };
  return { rest, layer, loglik: -0.5 * df * (logDeterminant(factor) + own.length) };
}

export function peel(studies: readonly Study[], size: number): Peeled {
  const layers: Layer[] = [];
  let [core, loglik] = [merge(studies), 0];
  // Every round but the last removes a variable.
  for (let before = -1; before < layers.length; ) {
    before = layers.length;
    const holders = new Int32Array(size);
    for (const { variables } of core) for (const variable of variables) holders[variable]++;
    const rests = core.map((study) => {
      const places = [...sequence(study.variables.length)];
      const own = places.filter((i) => holders[study.variables[i]] === 1);
      const shared = places.filter((i) => holders[study.variables[i]] > 1);
      const parts = own.length > 0 ? split(study, own, shared) : undefined;
      if (!parts) return study;
      layers.push(parts.layer);
      loglik += parts.loglik;
      return parts.rest;
    });
    core = merge(rests.filter(({ variables }) => variables.length > 0));
  }
  return { core, layers, loglik };
}

/**
 * Puts the layers back, in place, into a Σ that is zero in their rows and columns. Given its study's other variables,
 * a layer is independent of all the rest.
 */
export function unpeel(covariance: Matrix, layers: readonly Layer[]): void {
  const size = covariance.rows;
  const all = sequence(size);
  for (const { own, shared, coefficients, residual } of [...layers].reverse()) {
    const across = multiply(submatrix(covariance, all, shared), coefficients);
    const explained = multiply(transpose(coefficients), submatrix(across, shared, sequence(own.length)));
    mirrorLower(explained);
    own.forEach((variable, j) => {
      for (let i = 0; i < size; i++) {
        setEntry(covariance, i, variable, entry(across, i, j));
        setEntry(covariance, variable, i, entry(across, i, j));
      }
    });
    addBlock(covariance, own, explained);
    addBlock(covariance, own, residual);
  }
}

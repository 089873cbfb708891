/**
 * The covariance models Σ_k = λ_k D_k A_k D_kᵀ, with volume λ, shape A (diagonal, of determinant 1) and orientation D.
 * A name's letters say, in the order volume, shape, orientation, whether each is Equal, Varies, or is the Identity.
 */
export const MODELS = [
  'EII',
  'VII',
  'EEI',
  'VEI',
  'EVI',
  'VVI',
  'EEE',
  'VEE',
  'EVE',
  'VVE',
  'EEV',
  'VEV',
  'EVV',
  'VVV',
] as const;

/** One column has only a volume. */
export const UNIVARIATE_MODELS = ['E', 'V'] as const;

export type ModelName = (typeof MODELS)[number] | (typeof UNIVARIATE_MODELS)[number];

type Letter = 'E' | 'V' | 'I';

export interface Constraints {
  readonly volume: Letter;
  readonly shape: Letter;
  readonly orientation: Letter;
}

/** The simplest letters that give the same family: one column has no shape, and one cluster has nothing to vary. */
export function constraintsOf(model: ModelName, k: number, width: number): Constraints {
  const name = (width === 1 ? model[0] : model).padEnd(3, 'I');
  const [volume, shape, orientation] = [...(k === 1 ? name.replaceAll('V', 'E') : name)] as Letter[];
  return { volume, shape, orientation };
}

/** Of the proportions, means and covariances, and with `gapRates` one rate for each cluster. */
export function parameterCount(model: ModelName, k: number, width: number, gapRates = false): number {
  const { volume, shape, orientation } = constraintsOf(model, k, width);
  const copies = { I: 0, E: 1, V: k };
  const covariances = copies[volume] + copies[shape] * (width - 1) + (copies[orientation] * width * (width - 1)) / 2;
  return k - 1 + k * width + covariances + (gapRates ? k : 0);
}

/** Only two kernels have a bandwidth, so one that is given without them is refused. */
import { InputError } from '../../errors.js';
import type { ParameterValue } from '../tuning/parameter.js';

type Given = readonly ParameterValue[] | undefined;

export function takesBandwidth(kernels: Given = []): boolean {
  return kernels.some((kernel) => kernel === 'gaussian' || kernel === 'tricube');
}

/** `prefix` stands before both parameters' names in the options. */
export function checkBandwidth(bandwidths: Given, kernels: Given, prefix = ''): void {
  if (bandwidths === undefined || takesBandwidth(kernels)) return;
  throw new InputError(
    `${prefix}bandwidth: the ${kernels?.join(' or ') ?? 'uniform'} kernel has none; remove it, or set ${prefix}kernel to gaussian or tricube`,
  );
}

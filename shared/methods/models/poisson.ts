/** Poisson regression: a count y has mean exp(η). */
import gammaln from '@stdlib/math-base-special-gammaln';
import { type Family, numericResponse, requireEach } from './family.js';
import { type Distribution, fitGeneralised, profileGeneralised } from './generalised.js';

const counts: Distribution = {
  start: (y) => Math.log(y + 0.1),
  residual: (y, eta) => y - Math.exp(eta),
  variance: (eta) => Math.exp(eta),
  shortfall(y, eta): number {
    if (y === 0) return Math.exp(eta);
    const excess = eta - Math.log(y);
    return y * (Math.expm1(excess) - excess);
  },
  saturated: (y) => (y === 0 ? 0 : y * Math.log(y) - y - gammaln(y + 1)),
};

export const poisson: Family = {
  survival: false,
  readResponse([column]): Float64Array[] {
    const rule = 'a Poisson model needs counts: whole numbers from 0';
    const values = numericResponse(column, rule);
    requireEach(column.name, values, (value) => Number.isInteger(value) && value >= 0, rule);
    return [values];
  },
  fit: (basis, [y]) => fitGeneralised(basis, y, counts),
  profile: (etas, [y], shift) => profileGeneralised(etas, y, shift, counts),
};

/** Logistic regression: P(y = 1) = 1 / (1 + exp(−η)). Each formula keeps its digits when P is close to 0 or 1. */
import { binaryResponse, type Family } from './family.js';
import { type Distribution, fitGeneralised, profileGeneralised } from './generalised.js';

const bernoulli: Distribution = {
  start: (y) => Math.log((y + 0.5) / (1.5 - y)),
  residual: (y, eta) => (y === 1 ? 1 / (1 + Math.exp(eta)) : -1 / (1 + Math.exp(-eta))),
  variance(eta): number {
    const odds = Math.exp(-Math.abs(eta));
    return odds / ((1 + odds) * (1 + odds));
  },
  shortfall: (y, eta) => Math.max(y === 1 ? -eta : eta, 0) + Math.log1p(Math.exp(-Math.abs(eta))),
  saturated: () => 0,
};

export const logistic: Family = {
  survival: false,
  readResponse: ([column]) => [
    binaryResponse(column, 'a logistic model needs 0 and 1, two levels, or a condition such as y > 1'),
  ],
  fit: (basis, [y]) => fitGeneralised(basis, y, bernoulli),
  profile: (etas, [y], shift) => profileGeneralised(etas, y, shift, bernoulli),
};

/**
 * Cox's proportional hazards model, with Efron's (1977) treatment of ties.
 *
 * Row i has risk rᵢ = exp(ηᵢ). When d events share a time, the k-th of them (from 0) faces the rows still at risk, with
 * the tied ones weighted by 1 − k/d. Let S be that set's total risk and a its risk-weighted mean of x. With eᵢ the sum
 * of weight × rᵢ / S over events, the score is Σ (statusᵢ − eᵢ)xᵢ and the information is Σ eᵢxᵢxᵢᵀ − Σ aaᵀ.
 */
import { columnOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { crossProduct, multiplyVector } from '../../numerics/product.js';
import { dot } from '../../numerics/vector.js';
import type { Column } from '../../table/table.js';
import { type BasisFit, binaryResponse, type Family, numericResponse } from './family.js';
import { type Derivatives, maximise, weightedCrossProduct } from './newton.js';

/** Rows that share a time. The latest time comes first, so the rows before `end` are the ones at risk. */
interface Tie {
  readonly start: number;
  readonly end: number;
  readonly events: number;
}

function eventCount(status: Float64Array): number {
  return dot(status, status);
}

function findTies(time: Float64Array, status: Float64Array): Tie[] {
  const ties: Tie[] = [];
  for (let row = 0, start = 0, events = 0; row < time.length; row++) {
    events += status[row];
    if (time[row + 1] === time[row]) continue;
    ties.push({ start, end: row + 1, events });
    [start, events] = [row + 1, 0];
  }
  return ties;
}

/** For each event, the weighted sum of the values over the rows that it faces. */
function riskSetSums(values: Float64Array, status: Float64Array, ties: readonly Tie[]): Float64Array {
  const sums = new Float64Array(eventCount(status));
  let [atRisk, event] = [0, 0];
  for (const { start, end, events } of ties) {
    let tied = 0;
    for (let row = start; row < end; row++) {
      atRisk += values[row];
      tied += status[row] * values[row];
    }
    for (let k = 0; k < events; k++) sums[event++] = atRisk - (k / events) * tied;
  }
  return sums;
}

/** Each row's risk times its cumulative hazard: eᵢ above. */
function expectedEvents(risks: Float64Array, totals: Float64Array, status: Float64Array, ties: Tie[]): Float64Array {
  const expected = new Float64Array(risks.length);
  let [hazard, event] = [0, totals.length];
  for (const { start, end, events } of ties.toReversed()) {
    let spared = 0;
    for (let k = events - 1; k >= 0; k--) {
      const increment = 1 / totals[--event];
      hazard += increment;
      spared += (k / events) * increment;
    }
    for (let row = start; row < end; row++) expected[row] = risks[row] * (hazard - status[row] * spared);
  }
  return expected;
}

function derivatives(x: Matrix, status: Float64Array, ties: Tie[], coefficients: Float64Array): Derivatives {
  const uncentred = multiplyVector(x, coefficients);
  const largest = uncentred.reduce((a, b) => Math.max(a, b));
  const etas = uncentred.map((eta) => eta - largest);
  const risks = etas.map(Math.exp);
  const totals = riskSetSums(risks, status, ties);
  const means = makeMatrix(totals.length, x.columns);
  for (let j = 0; j < x.columns; j++) {
    const weighted = columnOf(x, j).map((value, row) => value * risks[row]);
    columnOf(means, j).set(riskSetSums(weighted, status, ties).map((sum, event) => sum / totals[event]));
  }
  const expected = expectedEvents(risks, totals, status, ties);
  const residuals = status.map((observed, row) => observed - expected[row]);
  return {
    logLikelihood: totals.reduce((sum, total) => sum - Math.log(total), dot(status, etas)),
    score: multiplyVector(x, residuals, { transposeA: true }),
    information: crossProduct(means, { factor: -1, into: weightedCrossProduct(x, expected) }),
  };
}

/** As in R, a status that holds a 2 and no 0 is coded 1 for censored and 2 for an event. */
function readStatus(column: Column): Float64Array {
  if (column.type === 'number' && column.values.every((value) => value === 1 || value === 2 || Number.isNaN(value))) {
    if (column.values.includes(2)) return column.values.map((value) => value - 1);
  }
  return binaryResponse(column, 'a status is 0 and 1, 1 and 2, two levels, or a condition such as status == 2');
}

export const cox: Family = {
  survival: true,
  readResponse: ([time, status]) => [numericResponse(time, 'Surv() takes the time first'), readStatus(status)],
  // A row that is censored before the first event is in no risk set, and would hide a column that is constant in them.
  arrange([time, status], rows): number[] {
    const first = rows.reduce((least, row) => (status[row] === 1 ? Math.min(least, time[row]) : least), Infinity);
    return rows.filter((row) => time[row] >= first).sort((a, b) => time[b] - time[a]);
  },
  sampleSize: ([, status]) => eventCount(status),
  fit(basis, [time, status]): BasisFit {
    const ties = findTies(time, status);
    const start = new Float64Array(basis.columns);
    return maximise((coefficients) => derivatives(basis, status, ties, coefficients), start);
  },
  profile: (etas, [time, status]) =>
    derivatives(makeMatrix(etas.length, 1, etas), status, findTies(time, status), Float64Array.of(1)).logLikelihood,
};

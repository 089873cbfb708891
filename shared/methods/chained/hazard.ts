/**
 * The Nelson-Aalen cumulative hazard, which with the event indicator stands for a survival outcome in an imputation
 * model (White and Royston 2009). Tied events leave the risk set one at a time, as in Efron's partial likelihood:
 * d events among n at risk add 1/n + … + 1/(n − d + 1).
 */
import { countBelow } from '../../numerics/sort.js';

export interface Hazard {
  /** The time of each event, ascending, and the cumulative hazard after it. */
  readonly times: Float64Array;
  readonly totals: Float64Array;
}

/** `events` are 0 and 1. Rows with a gap in either are left out. */
export function nelsonAalen(times: Float64Array, events: Float64Array): Hazard {
  const rows = [...times.keys()]
    .filter((row) => !Number.isNaN(times[row] + events[row]))
    .sort((a, b) => times[a] - times[b] || events[b] - events[a]);
  const places = [...rows.keys()].filter((place) => events[rows[place]] === 1);
  let total = 0;
  return {
    times: Float64Array.from(places, (place) => times[rows[place]]),
    totals: Float64Array.from(places, (place) => (total += 1 / (rows.length - place))),
  };
}

export function hazardAt({ times, totals }: Hazard, time: number): number {
  return Number.isNaN(time) ? time : (totals[countBelow(times, time, true) - 1] ?? 0);
}

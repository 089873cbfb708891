/**
 * Tables from known models. Values of x are removed with a chance that depends on the outcome: missing at random, and
 * enough to bias an analysis of the complete rows.
 */
import type { Random } from '../../shared/numerics/random.js';
import { type Column, factorColumn, makeTable, numberColumn, type Table } from '../../shared/table/table.js';

export const SLOPE = 0.5;
const ROWS = 400;
const CLUSTERS = 20;
const LEVELS = ['a', 'b', 'c'];

export type Simulation = (random: Random) => Table;

/** The chance of a gap is 23% where `driver` is 0, and rises with it. */
function withGaps(x: Float64Array, driver: Float64Array, random: Random): Float64Array {
  return x.map((value, row) => (random.uniform() < 1 / (1 + Math.exp(1.2 - 0.7 * driver[row])) ? Number.NaN : value));
}

function levelColumn(name: string, codes: Float64Array): Column {
  const column = factorColumn(
    name,
    Array.from(codes, (code) => LEVELS[code] ?? null),
  );
  return { ...column, ordered: true };
}

/** y = slope · x + z/2 + e, where x is drawn given z. */
function linear(
  drawX: (z: number, row: number) => number,
  random: Random,
  toColumn: typeof levelColumn = numberColumn,
  slope = SLOPE,
): Column[] {
  const z = random.normals(ROWS);
  const x = z.map(drawX);
  const y = x.map((value, row) => slope * value + SLOPE * z[row] + random.normal());
  return [numberColumn('y', y), toColumn('x', withGaps(x, y, random)), numberColumn('z', z)];
}

export const normalX: Simulation = (random) => makeTable(linear((z) => SLOPE * z + random.normal(), random));

export function factorX(levels: number, slope = SLOPE): Simulation {
  return (random) => {
    const drawX = (z: number): number => random.fromLogWeights(new Float64Array(levels).map((_, k) => SLOPE * k * z));
    return makeTable(linear(drawX, random, levelColumn, slope));
  };
}

/** Half of x's variance given z lies between the clusters of `site`. */
export const clusteredX: Simulation = (random) => {
  const effects = random.normals(CLUSTERS);
  const site = new Float64Array(ROWS).map((_, row) => row % CLUSTERS);
  const columns = linear((z, row) => SLOPE * z + effects[site[row]] + random.normal(), random);
  return makeTable([...columns, numberColumn('site', site)]);
};

/** x is folded at 0, so it is skewed and densest at its bound. */
export const positiveX: Simulation = (random) =>
  makeTable(linear((z) => Math.abs(SLOPE * z + random.normal()), random));

/** Exponential times with hazard exp((x + z)/2), censored at rate 1/2. Gaps are likelier after an event. */
export const survival: Simulation = (random) => {
  const z = random.normals(ROWS);
  const x = z.map((value) => SLOPE * value + random.normal());
  const waiting = (rate: number): number => -Math.log(random.uniform()) / rate;
  const failure = x.map((value, row) => waiting(Math.exp(SLOPE * (value + z[row]))));
  const time = failure.map((value) => Math.min(value, waiting(0.5)));
  const event = time.map((value, row) => Number(value === failure[row]));
  const seen = withGaps(x, event, random);
  return makeTable(Object.entries({ time, event, x: seen, z }).map(([name, values]) => numberColumn(name, values)));
};

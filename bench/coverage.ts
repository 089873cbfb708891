/**
 * `npm run coverage [-- REPLICATIONS]`: how often pooled 95% intervals hold the true value, for each imputation method.
 * Each replication draws a table from a known model, and removes values of x with a chance that depends on the
 * outcome y: missing at random, and enough to bias an analysis of the complete rows.
 */
import { fillTable } from '../shared/analyses/mice/completion.js';
import { fitModel, poolFits } from '../shared/analyses/pooling/index.js';
import type { MethodName } from '../shared/methods/chained/methods.js';
import { planChains } from '../shared/methods/chained/plan.js';
import { runChain } from '../shared/methods/chained/sampler.js';
import { Random } from '../shared/numerics/random.js';
import { toRows } from '../shared/table/records.js';
import { factorColumn, makeTable, numberColumn, type Table } from '../shared/table/table.js';

const ROWS = 400;
const IMPUTATIONS = 10;
/** Only x has gaps, so later rounds would draw from the same distribution. */
const ITERATIONS = 1;
const SLOPE = 0.5;
const [LEAST_PERCENT, MOST_PERCENT] = [93, 97];
const SPEC = { model: 'y ~ x + z', family: 'linear' } as const;
const LEVELS = ['a', 'b', 'c'];

interface Scenario {
  readonly method: MethodName;
  /** The number of x's levels; none for a number. */
  readonly levels?: number;
  readonly truth: Readonly<Record<string, number>>;
}

const SCENARIOS: readonly Scenario[] = [
  { method: 'pmm', truth: { x: SLOPE, z: SLOPE } },
  { method: 'linear', truth: { x: SLOPE, z: SLOPE } },
  { method: 'logistic', levels: 2, truth: { xb: SLOPE, z: SLOPE } },
  { method: 'multinomial', levels: 3, truth: { xb: SLOPE, xc: 2 * SLOPE, z: SLOPE } },
];

function simulate({ levels }: Scenario, random: Random): Table {
  const z = random.normals(ROWS);
  const x = z.map((value) =>
    levels
      ? random.fromLogWeights(new Float64Array(levels).map((_, k) => SLOPE * k * value))
      : SLOPE * value + random.normal(),
  );
  const y = x.map((value, row) => SLOPE * (value + z[row]) + random.normal());
  const seen = x.map((value, row) => (random.uniform() < 1 / (1 + Math.exp(1.2 - 0.7 * y[row])) ? Number.NaN : value));
  const column = levels
    ? factorColumn(
        'x',
        Array.from(seen, (code) => LEVELS[code] ?? null),
      )
    : numberColumn('x', seen);
  return makeTable([numberColumn('y', y), column, numberColumn('z', z)]);
}

function replicate(scenario: Scenario, random: Random): ReturnType<typeof toRows> {
  const table = simulate(scenario, random.derive('data'));
  const { plan } = planChains(table.columns, new Map([['x', scenario.method]]));
  const fits = Array.from({ length: IMPUTATIONS }, (_, chain) => {
    const { columns } = runChain(table, plan, ITERATIONS, random.derive('chain', chain));
    return fitModel(fillTable(table, columns), SPEC);
  });
  return toRows(poolFits(fits, SPEC).pooled);
}

const replications = Number(process.argv[2] ?? 1000);
const results = SCENARIOS.flatMap((scenario) => {
  const { method, truth } = scenario;
  const pooled = Array.from({ length: replications }, (_, index) =>
    replicate(scenario, new Random(1, method, index)),
  ).flat();
  return Object.entries(truth).map(([term, value]) => {
    const rows = pooled.filter((row) => row.term === term);
    const covered = rows.filter(({ lower, upper }) => Number(lower) <= value && value <= Number(upper)).length;
    const bias = rows.reduce((sum, { estimate }) => sum + Number(estimate) - value, 0) / replications;
    return { method, term, bias: Number(bias.toFixed(4)), 'coverage %': (100 * covered) / replications };
  });
});
console.table(results);
if (!results.every((row) => row['coverage %'] >= LEAST_PERCENT && row['coverage %'] <= MOST_PERCENT)) {
  console.error(`Coverage must be from ${LEAST_PERCENT} to ${MOST_PERCENT}%.`);
  process.exitCode = 1;
}

/** How often the pooled 95% intervals of `mice` hold the true coefficients. */
import { Random } from '../../shared/numerics/random.js';
import { type Simulation, SLOPE } from './gappy-tables.js';
import { type Findings, percent, repeat, resultRows } from './study.js';

export interface Scenario {
  readonly name: string;
  readonly method: string;
  readonly simulate: Simulation;
  readonly options?: object;
}

/** Only x has gaps, so later rounds would draw from the same distribution. */
export const CHAINS = { m: 10, iterations: 1, model: 'y ~ x + z' };
const TRUTH = new Map(Object.entries({ x: SLOPE, xb: SLOPE, xc: 2 * SLOPE, z: SLOPE }));
const [LEAST_PERCENT, MOST_PERCENT] = [93, 97];

async function measure({ name, method, simulate, options }: Scenario, replications: number): Promise<Findings> {
  const job = { ...CHAINS, methods: { x: method }, ...options };
  const pooled = await repeat(replications, (index) =>
    resultRows('mice', simulate(new Random(1, name, index).derive('data')), job, index, 'pooled'),
  );
  const terms = [...TRUTH].flatMap(([term, truth]) => {
    const rows = pooled.flat().filter((row) => row.term === term);
    if (rows.length === 0) return [];
    const bias = rows.reduce((sum, { estimate }) => sum + Number(estimate) - truth, 0) / rows.length;
    return [
      { term, bias, covered: percent(rows, ({ lower, upper }) => Number(lower) <= truth && truth <= Number(upper)) },
    ];
  });
  const row = {
    scenario: name,
    terms: terms.map(({ term }) => term).join(', '),
    bias: terms.map(({ bias }) => bias.toFixed(3)).join(', '),
    'coverage %': terms.map(({ covered }) => covered.toFixed(1)).join(', '),
  };
  const misses = terms
    .filter(({ covered }) => covered < LEAST_PERCENT || covered > MOST_PERCENT)
    .map(({ term }) => `${name}: the coverage of ${term} is outside ${LEAST_PERCENT} to ${MOST_PERCENT}%.`);
  return { rows: [row], misses };
}

export async function measureIntervals(scenarios: readonly Scenario[], replications: number): Promise<Findings> {
  const found = await repeat(scenarios.length, (index) => measure(scenarios[index], replications));
  return { rows: found.flatMap(({ rows }) => rows), misses: found.flatMap(({ misses = [] }) => misses) };
}

/**
 * Imputes new rows by a Gibbs sampler under fixed conditional models. Gaps start as random training values; then each
 * round redraws them column by column, and the plan's rules follow each draw. The rows advance together, but each has
 * its own random stream and reads only its own cells, so its result does not depend on the others.
 */
import type { Random } from '../../numerics/random.js';
import { withScratch } from '../../numerics/scratch.js';
import { take } from '../../numerics/vector.js';
import { type Column, columnNamed, gapRows, isGap, type Table } from '../../table/table.js';
import type { Conditional, FittedModel } from './conditionals.js';
import { type Loaded, loadRows } from './loaded.js';
import type { ChainPlan } from './plan.js';
import type { Clusters } from './problem.js';
import { MOST_RESTARTS, type State, submitDraws } from './state.js';
import { clustersOf, codedValues } from './variable.js';

export interface NewRows {
  /** With the training columns, and their levels. */
  readonly table: Table;
  readonly clusters?: Clusters;
  streamOf(row: number): Random;
}

/** A column with gaps in the new rows. It has no rows to learn from. */
interface Filling extends State {
  readonly conditional: Conditional;
  /** The stream of each gap's row. */
  readonly streams: readonly Random[];
}

/** Numbers the clusters as in training. A cluster that training did not have is unknown. */
export function clustersAmong(training: Column, given: Column): Clusters {
  const { codes, count } = clustersOf(training);
  const codeOf = new Map(Array.from(codedValues(training), (value, row) => [value, codes[row]]));
  return { codes: Int32Array.from(codedValues(given), (value) => codeOf.get(value) ?? -1), count };
}

function startFillings(conditionals: readonly Conditional[], { table, streamOf }: NewRows): Filling[] {
  const known: Random[] = new Array(table.rowCount);
  const none = { observed: new Int32Array(0), others: new Int32Array(0), observedValues: new Float64Array(0) };
  return conditionals.flatMap((conditional) => {
    const { variable, pool } = conditional;
    const gaps = gapRows(columnNamed(table, variable.name, 'data'));
    const streams = Array.from(gaps, (row) => (known[row] ??= streamOf(row)));
    const draws = Float64Array.from(streams, (stream) => pool[stream.integer(pool.length)]);
    return gaps.length > 0 ? [{ ...none, variable, pool, gaps, draws, conditional, streams }] : [];
  });
}

/** Draws starting values again where they deny a condition that an observed value implies. */
function restartDeniedRows(fillings: readonly Filling[], { ruled, follow }: Loaded): void {
  for (let tries = 0, changed = true; changed && tries < MOST_RESTARTS; tries++) {
    changed = false;
    for (const { variable, gaps, draws, pool, streams } of fillings) {
      const denied = ruled.denied(variable.name);
      const places = [...gaps.keys()].filter((place) => denied.has(gaps[place]));
      if (places.length === 0) continue;
      for (const place of places) draws[place] = pool[streams[place].integer(pool.length)];
      follow(ruled.update(variable.name, draws));
      changed = true;
    }
  }
}

interface Step {
  readonly filling: Filling;
  readonly model: FittedModel;
  /** Among the column's gaps. */
  readonly places: Int32Array;
}

function stepsOf(filling: Filling, table: Table): Step[] {
  const { model, blind } = filling.conditional;
  const places = Int32Array.from(filling.gaps.keys());
  if (!blind) return [{ filling, model, places }];
  const twins = blind.twins.map((name) => columnNamed(table, name, 'data'));
  const isBlind = (place: number): boolean => twins.every((twin) => isGap(twin, filling.gaps[place]));
  return [
    { filling, model, places: places.filter((place) => !isBlind(place)) },
    { filling, model: blind.model, places: places.filter(isBlind) },
  ];
}

/** A row's only gap needs one draw, unless a rule may refuse it. */
function laterSteps(steps: readonly Step[], { ruled }: Loaded, rowCount: number): Step[] {
  const counts = new Int32Array(rowCount);
  for (const { filling, places } of steps) for (const place of places) counts[filling.gaps[place]]++;
  return steps.map((step) => {
    const { variable, gaps } = step.filling;
    if (ruled.touches(variable.name)) return step;
    return { ...step, places: step.places.filter((place) => counts[gaps[place]] > 1) };
  });
}

function takeStep({ filling, model, places }: Step, { completed, ruled, follow }: Loaded, clusters?: Clusters): void {
  if (places.length === 0) return;
  const { variable, gaps, draws, streams } = filling;
  const earlier = draws.slice();
  withScratch((scratch) => {
    const { design } = completed.view(filling, model.features, scratch);
    const row = scratch.integers(1);
    for (const place of places) {
      row[0] = gaps[place];
      draws[place] = model.sample(design, row, streams[place], clusters)[0];
    }
  });
  if (ruled.touches(variable.name)) follow(submitDraws(filling, earlier, ruled));
  else completed.write(variable, draws, gaps);
}

/**
 * The coded values of the columns that were drawn or that a rule gives: one for each gap, in row order, and NaN where
 * the column does not apply. A column that a rule adds is all gaps.
 */
export function imputeNewRows(
  rows: NewRows,
  plan: ChainPlan,
  conditionals: readonly Conditional[],
  rounds: number,
): Map<string, Float64Array> {
  const { table, clusters } = rows;
  const fillings = startFillings(conditionals, rows);
  const cells = new Map(fillings.map(({ variable, draws }) => [variable.name, draws]));
  return withScratch((scratch) => {
    const loaded = loadRows(table, plan, cells, scratch);
    restartDeniedRows(fillings, loaded);
    const first = fillings.flatMap((filling) => stepsOf(filling, table));
    const later = laterSteps(first, loaded, table.rowCount);
    for (let round = 1; round <= rounds; round++) {
      for (const step of round === 1 ? first : later) takeStep(step, loaded, clusters);
    }
    for (const { column: name } of plan.rules.filter((rule) => !rule.auxiliary)) {
      const column = table.columns.find((other) => other.name === name);
      const values = loaded.ruled.values(name);
      cells.set(name, column ? take(values, gapRows(column)) : values);
    }
    return cells;
  });
}

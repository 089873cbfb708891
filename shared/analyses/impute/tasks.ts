/** The tasks of `impute`: find a method's candidates, score some on hidden cells, and fill a block of rows. */
import { messageOf, RunError } from '../../errors.js';
import { gapCells } from '../../methods/imputers/cells.js';
import { hiddenCells, hideCells, type Loss, scoredRows, summedLoss } from '../../methods/imputers/hiding.js';
import type { Candidates } from '../../methods/imputers/imputer.js';
import type { FitContext } from '../../methods/learners/learner.js';
import type { Point } from '../../methods/tuning/parameter.js';
import type { Random } from '../../numerics/random.js';
import { sequence } from '../../numerics/vector.js';
import { quote } from '../../wording.js';
import { defineTask } from '../define.js';
import { type DataSettings, preparedData } from './data.js';
import { type Block, methodNamed } from './methods.js';

/** This many rows tell candidates apart, and bound the cost of a method that works row by row. */
export const MOST_SCORED_ROWS = 4000;

interface MethodInput {
  readonly settings: DataSettings;
  readonly method: string;
}

export interface ScoreInput extends MethodInput, Block {
  readonly points: readonly Point[];
  readonly repeat: number;
  readonly hide: number;
  readonly loss: Loss;
}

export interface Scores {
  readonly cells: number;
  /** For each point, its summed loss or the reason why it has none. */
  readonly sums: readonly (number | string)[];
  readonly warnings: readonly string[];
}

function contextOf(random: Random, warnings: Set<string>): FitContext {
  return { random, warn: (warning) => void warnings.add(warning) };
}

export const candidatesTask = defineTask(
  'impute.candidates',
  (table, { settings, method, given }: MethodInput & { readonly given: Candidates }): Candidates => ({
    ...methodNamed(method).defaults(preparedData(table, settings).data, given),
    ...given,
  }),
);

/** Every method and point meets the same hidden cells in a repeat. */
export const scoreTask = defineTask('impute.score', (table, input: ScoreInput, random): Scores => {
  const { settings, method, points, repeat } = input;
  const { data } = preparedData(table, settings);
  const masked = hideCells(data, input.hide, random.derive('hide', repeat));
  const rows = scoredRows(table.rowCount, MOST_SCORED_ROWS, random.derive('scored', repeat));
  const cells = hiddenCells(data, masked, rows.subarray(input.from, input.to));
  const sums: (number | string)[] = points.map(() => 0);
  const warnings = new Set<string>();
  const context = { ...contextOf(random.derive('trial', repeat), warnings), tuning: true };
  try {
    methodNamed(method)
      .path(table, settings)
      .predict(masked, points, cells, context, (point, values) => {
        sums[point] = values instanceof Error ? values.message : summedLoss(data, cells, values, input.loss);
      });
  } catch (error) {
    sums.fill(messageOf(error));
  }
  return { cells: cells.rows.length, sums, warnings: [...warnings] };
});

/** The values of the block's gaps in the table's units, for each usable column in row order. */
export const fillTask = defineTask(
  'impute.fill',
  (table, { settings, method, point, from, to }: MethodInput & Block & { readonly point: Point }, random) => {
    const { data, units } = preparedData(table, settings);
    const cells = gapCells(data.x, sequence(to - from, from));
    const columns = units.map((): number[] => []);
    const warnings = new Set<string>();
    const collect = (_: number, values: Float64Array | Error): void => {
      if (values instanceof Error) throw values;
      cells.columns.forEach((column, i) => {
        if (!Number.isFinite(values[i])) {
          throw new RunError(`${method} found no finite value for ${quote(data.names[column])}; try another method`);
        }
        columns[column].push(units[column].centre + units[column].spread * values[i]);
      });
    };
    if (cells.rows.length > 0) {
      const context = contextOf(random.derive('fill'), warnings);
      methodNamed(method).path(table, settings).predict(data, [point], cells, context, collect);
    }
    return { columns: columns.map((values) => Float64Array.from(values)), warnings: [...warnings] };
  },
);

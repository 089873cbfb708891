/** The `shifts` option: the amounts to add to columns' imputations, and the grid of all their combinations. */
import { byName } from '../../by-name.js';
import { InputError } from '../../errors.js';
import type { ChainPlan } from '../../methods/chained/plan.js';
import { pointCount } from '../../methods/tuning/counts.js';
import { expandValues, type Values, valuesSchema } from '../../methods/tuning/values.js';
import { columnNamed, gapCount, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';

const MOST_POINTS = 10_000;
/** These draw one of a column's values as a category, to which nothing can be added. */
const CATEGORICAL_METHODS: readonly string[] = ['logistic', 'multinomial', 'ordinal'];

export const shiftsOption = byName(valuesSchema)
  .default({})
  .describe(
    "amounts to add to a column's imputations, as a list or a range, to see how the model's results depend on them",
  )
  .meta({ placeholder: 'column=values' });

type Shifts = Readonly<Record<string, Values>>;

export interface Axis {
  readonly column: string;
  /** In rising order. */
  readonly amounts: readonly number[];
}

export function axesOf(shifts: Shifts): Axis[] {
  return Object.entries(shifts).map(([column, values]) => {
    const amounts = expandValues(values, { type: 'number', description: 'shift' }, `shifts.${column}`);
    return { column, amounts: amounts.map(Number).sort((a, b) => a - b) };
  });
}

/** Each point has an amount for each axis. The last axis changes fastest. */
export function gridOf(axes: readonly Axis[]): number[][] {
  return axes.reduce<number[][]>(
    (points, { amounts }) => points.flatMap((point) => amounts.map((amount) => [...point, amount])),
    [[]],
  );
}

export function checkShifts(table: Table, shifts: Shifts): void {
  for (const name of Object.keys(shifts)) {
    const column = columnNamed(table, name, 'shifts');
    if (column.type !== 'number')
      throw new InputError(`shifts: ${quote(name)} is a factor; choose a column of numbers`);
    if (gapCount(column) === 0) throw new InputError(`shifts: ${quote(name)} has no gaps; choose a column that has`);
  }
  const count = pointCount(Object.values(shifts));
  if (count > MOST_POINTS)
    throw new InputError(`shifts: ${count} combinations are more than the limit of ${MOST_POINTS}; give fewer amounts`);
  axesOf(shifts);
}

/** Only the plan knows which columns are drawn, and how. */
export function checkShiftedMethods({ variables, visits }: ChainPlan, shifts: Shifts): void {
  for (const name of Object.keys(shifts)) {
    const method = visits.find(({ variable }) => variables[variable].name === name)?.method;
    if (method === undefined) {
      throw new InputError(
        `shifts: ${quote(name)} is excluded, set aside or derived, so it has no draws to shift; choose a column that is imputed`,
      );
    }
    if (CATEGORICAL_METHODS.includes(method))
      throw new InputError(`shifts: ${method} draws ${quote(name)} as categories; give it the method pmm or linear`);
  }
}

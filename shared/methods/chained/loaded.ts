/** Rows with a given draw in each gap, as the design that a plan's models read and under the plan's rules. */
import type { Scratch } from '../../numerics/scratch.js';
import { columnNamed, type Table } from '../../table/table.js';
import { Completed } from './completed.js';
import type { ChainPlan } from './plan.js';
import { Ruled } from './ruled.js';
import { codedValues, fillColumn, type Variable } from './variable.js';

export interface Loaded {
  readonly completed: Completed;
  readonly ruled: Ruled;
  /** Copies the named columns from the rules into the design. */
  follow(names: Iterable<string>): void;
}

/** `draws` has a coded value for each gap of a column, in row order. The gaps of other columns stay. */
export function loadRows(
  table: Table,
  plan: ChainPlan,
  draws: ReadonlyMap<string, Float64Array>,
  scratch: Scratch,
): Loaded {
  const completed = new Completed(plan.variables, table.rowCount, scratch);
  const ruled = new Ruled(plan.rules, table);
  const variables = new Map<string, Variable>(plan.variables.map((variable) => [variable.name, variable]));
  const follow = (names: Iterable<string>): void => {
    for (const name of names) {
      const variable = variables.get(name);
      if (variable) completed.write(variable, ruled.values(name));
    }
  };
  for (const [name, variable] of variables) {
    const cells = draws.get(name);
    if (!ruled.touches(name)) {
      const column = columnNamed(table, name, 'data');
      completed.write(variable, codedValues(cells ? fillColumn(column, cells) : column));
    } else if (cells) ruled.update(name, cells);
  }
  follow([...variables.keys()].filter((name) => ruled.touches(name)));
  return { completed, ruled, follow };
}

/** Seeded Gaussian data from a sparse random DAG, in which each column's parents are earlier columns. */
import { Random } from '../../shared/numerics/random.js';
import { addScaled } from '../../shared/numerics/vector.js';
import { type NumberColumn, numberColumn } from '../../shared/table/table.js';

/** `degree` is the expected number of neighbours of a column. */
export function linearDagColumns(rows: number, variables: number, degree: number, seed = 1): NumberColumn[] {
  const random = new Random(seed, rows, variables);
  const columns: NumberColumn[] = [];
  for (let j = 0; j < variables; j++) {
    const values = random.normals(rows);
    for (const parent of columns) {
      if (random.uniform() < degree / (variables - 1)) addScaled(values, 0.2 + 0.6 * random.uniform(), parent.values);
    }
    columns.push(numberColumn(`x${j + 1}`, values));
  }
  return columns;
}

/** Seeded, correlated number columns with cells missing completely at random. */
import { Random } from '../../shared/numerics/random.js';
import { numberColumn } from '../../shared/table/table.js';

export function gappyColumns(rows: number, columns: number, share: number, seed = 1) {
  const random = new Random(seed, rows, columns);
  const common = random.normals(rows);
  return Array.from({ length: columns }, (_, j) =>
    numberColumn(
      `x${j + 1}`,
      common.map((value) => (random.uniform() < share ? Number.NaN : j + value + random.normal())),
    ),
  );
}

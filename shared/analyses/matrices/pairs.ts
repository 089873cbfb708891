/** Symmetric matrices as tidy tables. */
import { entry, type Matrix } from '../../numerics/matrix.js';
import { type Column, factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';

/** A matrix of numbers, or with `levels` one of indices into them. NaN is a gap. */
export interface PairValues {
  readonly name: string;
  readonly matrix: Matrix;
  /** In order of code point, as `['false', 'true']`. */
  readonly levels?: readonly string[];
}

function upperTriangle(size: number, cell: (a: number, b: number) => number): Float64Array {
  const values = new Float64Array((size * (size + 1)) / 2);
  for (let b = 0, next = 0; b < size; b++) for (let a = 0; a <= b; a++) values[next++] = cell(a, b);
  return values;
}

function valueColumn({ name, matrix, levels }: PairValues): Column {
  // Adding zero turns −0 into 0.
  const values = upperTriangle(matrix.rows, (a, b) => entry(matrix, a, b) + 0);
  if (!levels) return numberColumn(name, values);
  const codes = new Int32Array(values.map((code) => (Number.isNaN(code) ? -1 : code)));
  return { type: 'factor', name, levels, codes };
}

/** a, b, estimate and any further columns. Each pair comes once, with `a` no later than `b` in `names`. */
export function pairTable(names: readonly string[], estimate: Matrix, further: readonly PairValues[] = []): Table {
  const labels = factorColumn('', names);
  const side = (name: string, pick: (a: number, b: number) => number): Column => ({
    ...labels,
    name,
    codes: new Int32Array(upperTriangle(names.length, pick)),
  });
  return makeTable([
    side('a', (a) => labels.codes[a]),
    side('b', (_, b) => labels.codes[b]),
    ...[{ name: 'estimate', matrix: estimate }, ...further].map(valueColumn),
  ]);
}

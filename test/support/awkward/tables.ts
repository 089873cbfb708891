/** An ordinary table, and the kinds of awkward table that are made from it. */
import { Random } from '../../../shared/numerics/random.js';
import {
  type Column,
  factorColumn,
  makeTable,
  numberColumn,
  type Table,
  takeRows,
} from '../../../shared/table/table.js';

export interface Kind {
  readonly table: Table;
  /** The column that options name and models predict; `y` by default. */
  readonly target?: string;
  /** Without this the job must work. With it, the job may be refused in words that match. */
  readonly refusal?: RegExp;
  /** A column that one warning must set aside. No other warning may name an identifier. */
  readonly setAside?: string;
}

function drawn(rows: number) {
  const random = new Random(6, rows);
  const common = random.normals(rows);
  const each = <Value>(cell: (row: number) => Value) => Array.from({ length: rows }, (_, row) => cell(row));
  const noisy = () => each((row) => common[row] + random.normal());
  const gappy = (values: number[], first: number) => values.map((value, row) => (row % 9 === first ? NaN : value));
  const [x, y] = [gappy(noisy(), 1), gappy(noisy(), 3)];
  const z = noisy();
  const group = noisy().map((value, row) => (row % 9 === 5 ? null : 'ab'[Number(value > 0)]));
  const columns = [
    numberColumn('y', y),
    numberColumn('x', x),
    numberColumn('z', z),
    factorColumn('group', group),
    numberColumn(
      'visits',
      each(() => 1 + random.integer(6)),
    ),
    numberColumn(
      'event',
      each(() => random.integer(2)),
    ),
  ];
  const plus = (...more: Column[]) => makeTable([...more, ...columns]);
  const numbers = (name: string, cell: (row: number) => number) => numberColumn(name, each(cell));
  const texts = (name: string, cell: (row: number) => string | null) => factorColumn(name, each(cell));
  return { x, z, group, columns, plus, numbers, texts, noisy, gappy };
}

const { x, z, group, columns, plus, numbers, texts } = drawn(40);

export const ordinary = plus();

function withEmptyRows(): Table {
  const empty = (row: number) => row === 0 || row === 17 || row === 39;
  return makeTable(
    columns.map((column) =>
      column.type === 'number'
        ? { ...column, values: column.values.map((value, row) => (empty(row) ? NaN : value)) }
        : { ...column, codes: column.codes.map((code, row) => (empty(row) ? -1 : code)) },
    ),
  );
}

function wide(): Table {
  const { plus, noisy, gappy } = drawn(14);
  return plus(...Array.from({ length: 12 }, (_, j) => numberColumn(`w${j}`, gappy(noisy(), j))));
}

function manyLevels(): Table {
  const { plus, texts } = drawn(260);
  return plus(texts('odd', (row) => (row % 50 === 7 ? null : `site ${row % 200}`)));
}

const odd = (cell: (row: number) => number) => plus(numbers('odd', cell));
const oddText = (cell: (row: number) => string | null) => plus(texts('odd', cell));
const NAMED = /"odd/;
const TOO_SMALL = /\b(rows?|events?|columns?)\b|"(y|group|event|visits)"/;

export const kinds: Record<string, Kind> = {
  'a collinear column': { table: odd((row) => x[row] - 2 * z[row]) },
  'a duplicate column': { table: odd((row) => x[row]) },
  'a duplicate factor': { table: oddText((row) => group[row]) },
  'a constant column': { table: odd((row) => (row % 7 ? 0.3 : NaN)), setAside: 'odd' },
  'a factor of one level': { table: oddText((row) => (row % 7 ? 'same' : null)), setAside: 'odd' },
  'an empty column': { table: odd(() => NaN), setAside: 'odd' },
  'a column with two values observed': { table: odd((row) => (row === 2 || row === 4 ? row : NaN)), refusal: NAMED },
  'empty rows': { table: withEmptyRows() },
  'an identifier': { table: oddText((row) => `00${row}`), setAside: 'odd' },
  'a numeric identifier': { table: plus(numbers('id', (row) => 1000 + row)), setAside: 'id' },
  'free text': { table: oddText((row) => (row % 6 ? `<odd>"said", ${row}\ntimes` : null)), setAside: 'odd' },
  timestamps: { table: odd((row) => (row % 8 ? 1.7e12 + 6e4 * ((row * 7) % 40) : NaN)) },
  'tiny numbers': { table: odd((row) => (row % 8 ? 1e-12 * ((row * 7) % 40) : NaN)) },
  'perfect separation': { table: odd((row) => (group[row] === 'a' ? -1 - row / 40 : 1 + row / 40)) },
  'more columns than rows': { table: wide(), refusal: /cannot (support|determine) \d+ coefficients/ },
  'a rare level': { table: oddText((row) => (row === 2 ? '<odd>' : row % 8 ? ['__proto__', 'b'][row % 2] : null)) },
  'hundreds of levels': { table: manyLevels(), refusal: NAMED },
  'tied donors': {
    table: takeRows(
      ordinary,
      Array.from({ length: 60 }, (_, row) => row % 15),
    ),
  },
  'an infinite value': { table: odd((row) => (row === 4 ? -Infinity : row % 5)), refusal: /row 5, column "odd"/ },
  'numbers whose squares overflow': { table: odd((row) => 1e200 * (row % 5)), refusal: NAMED },
  'one row': { table: takeRows(ordinary, [0]), refusal: TOO_SMALL },
  'one column': { table: makeTable([columns[0]]), refusal: TOO_SMALL },
};

/** The ordinary table, with `y` and then `x` and `z` renamed. */
export function renamed(...names: string[]): Kind {
  const table = makeTable(columns.map((column, place) => ({ ...column, name: names[place] ?? column.name })));
  return { table, target: names[0] };
}

export const ODD_NAMES = ['__proto__', 'constructor', '2', '1', 'größe in m', 'a"b\'c`d\\', '<odd>&', 'a+b->c, d'];

/** Columns that no analysis uses, and the options that make it so. */
export const unused: [string, Table, object][] = [
  ['excluded', odd((row) => (row % 4 ? z[row] ** 2 : NaN)), { exclude: ['odd'] }],
  ['constant', odd(() => 7), {}],
  ['empty', odd(() => NaN), {}],
  ['identifier', oddText((row) => `case ${row}`), {}],
];

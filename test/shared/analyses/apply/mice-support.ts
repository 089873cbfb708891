/** A study with every kind of column, and the steps of saving a mice model and applying it. */
import { Random } from '../../../../shared/numerics/random.js';
import { cellAt, factorColumn, makeTable, numberColumn, type Table } from '../../../../shared/table/table.js';
import { applyModel, train as trainModel } from '../../../support/saved-models.js';

export type Row = Record<string, any>;

function tableOf(rows: Row[]): Table {
  return makeTable(
    Object.keys(rows[0]).map((name) => {
      const cells = rows.map((row) => row[name]);
      if (cells.some((cell) => typeof cell === 'string')) return factorColumn(name, cells);
      return numberColumn(
        name,
        cells.map((cell) => cell ?? Number.NaN),
      );
    }),
  );
}

export function rowsOf({ rowCount, columns }: Table): Row[] {
  return Array.from({ length: rowCount }, (_, row) =>
    Object.fromEntries(columns.map((column) => [column.name, cellAt(column, row)])),
  );
}

export function study(count: number, seed: number, share = 0, gappy?: string[]): Row[] {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const site = random.integer(8);
    const z = random.normal();
    const smoker = z + random.normal() > 0;
    const row = {
      site: `s${site}`,
      hgt: 170 + 8 * z + 3 * random.normal(),
      wgt: 70 + 9 * z + 5 * random.normal(),
      score: 3 * site + z + random.normal(),
      grade: Math.max(1, Math.min(4, Math.round(2.5 + z + 0.5 * random.normal()))),
      region: ['east', 'north', 'west'][random.integer(3)],
      smoker: smoker ? 'yes' : 'no',
      cigs: smoker ? 1 + random.integer(20) : null,
      time: -Math.log(random.uniform()) * Math.exp(-z),
      dead: Number(random.uniform() < 0.7),
      wave: 1,
    };
    const isHidden = (name: string) => (gappy?.includes(name) ?? true) && random.uniform() < share;
    return Object.fromEntries(Object.entries(row).map(([name, cell]) => [name, isHidden(name) ? null : cell]));
  });
}

export async function train(rows: Row[], options: object): Promise<Uint8Array> {
  return (await trainModel('mice', tableOf(rows), { m: 2, iterations: 3, ...options })).model;
}

export async function impute(model: Uint8Array, rows: Row[]): Promise<{ rows: Row[]; warnings: readonly string[] }> {
  const { tables, warnings } = await applyModel(model, tableOf(rows));
  return { rows: rowsOf(tables.imputed), warnings };
}

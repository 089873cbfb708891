/** Builds the tables and warnings of pooled results. */
import { type Column, cellAt, factorColumn, makeTable, numberColumn, type Table } from '../../table/table.js';

/** A column for each name, with a gap where a row lacks it. */
export function numberColumns<Name extends string>(
  rows: readonly Partial<Record<NoInfer<Name>, number>>[],
  names: readonly Name[],
): Column[] {
  return names.map((name) =>
    numberColumn(
      name,
      Float64Array.from(rows, (row) => row[name] ?? Number.NaN),
    ),
  );
}

export function mergedWarnings(results: readonly { readonly warnings: readonly string[] }[]): string[] {
  const counts = new Map<string, number>();
  for (const warning of results.flatMap(({ warnings }) => warnings))
    counts.set(warning, (counts.get(warning) ?? 0) + 1);
  return [...counts].map(([warning, count]) => `${warning} This holds in ${count} of ${results.length} imputations.`);
}

function joinColumns(parts: readonly Column[]): Column {
  const { name, type } = parts[0];
  if (type === 'number')
    return numberColumn(
      name,
      parts.flatMap((part) => (part.type === 'number' ? [...part.values] : [])),
    );
  return factorColumn(
    name,
    parts.flatMap((part) =>
      part.type === 'number' ? [] : Array.from(part.codes, (_, row) => String(cellAt(part, row))),
    ),
  );
}

/** The tables of those models that have one, stacked. With several models, a first column numbers them from 1. */
export function acrossModels(tables: readonly (Table | undefined)[]): Table | undefined {
  const present = tables.flatMap((table) => table ?? []);
  if (tables.length === 1 || present.length === 0) return present[0];
  const numbers = tables.flatMap((table, index) => new Array<number>(table?.rowCount ?? 0).fill(index + 1));
  const columns = present[0].columns.map((_, position) => joinColumns(present.map((table) => table.columns[position])));
  return makeTable([numberColumn('model', numbers), ...columns]);
}

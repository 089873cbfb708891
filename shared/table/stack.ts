/** A long table that is made a part at a time, so that writing it never holds it whole. */
import type { Column, Table } from './table.js';

/** Every part has the same columns, and a factor has the same levels in each. There is at least one part. */
export interface TableStack {
  readonly partCount: number;
  part(index: number): Table;
}

export function asStack(table: Table | TableStack): TableStack {
  return 'partCount' in table ? table : { partCount: 1, part: () => table };
}

/** The parts, one under another. */
export function joinStack(stack: TableStack): Table {
  const parts = Array.from({ length: stack.partCount }, (_, index) => stack.part(index));
  if (parts.length === 1) return parts[0];
  const rowCount = parts.reduce((sum, part) => sum + part.rowCount, 0);
  const columns = parts[0].columns.map((first, j): Column => {
    const joined: Column =
      first.type === 'number'
        ? { ...first, values: new Float64Array(rowCount) }
        : { ...first, codes: new Int32Array(rowCount) };
    let offset = 0;
    for (const part of parts) {
      const column = part.columns[j];
      (joined.type === 'number' ? joined.values : joined.codes).set(
        column.type === 'number' ? column.values : column.codes,
        offset,
      );
      offset += part.rowCount;
    }
    return joined;
  });
  return { rowCount, columns };
}

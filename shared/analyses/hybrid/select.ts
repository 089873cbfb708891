/** Finds the columns that names, ranges and patterns stand for. A column's own name wins over the other readings. */
import { InputError } from '../../errors.js';
import { type Column, columnIndex, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';

/** `*` stands for any text. */
function matches(pattern: string, name: string): boolean {
  const [first, ...pieces] = pattern.split('*');
  const last = pieces.pop() ?? '';
  let next = first.length;
  for (const piece of pieces) {
    const found = name.indexOf(piece, next);
    if (found < 0) return false;
    next = found + piece.length;
  }
  return name.startsWith(first) && name.endsWith(last) && next <= name.length - last.length;
}

function expand(table: Table, item: string, place: string): Column[] {
  if (item.includes('*')) return table.columns.filter(({ name }) => matches(item, name));
  const ends = item.split(':');
  if (ends.length !== 2) return [table.columns[columnIndex(table, item, place)]];
  const [from, to] = ends.map((name) => columnIndex(table, name, place));
  if (from > to) throw new InputError(`${place}: ${quote(ends[0])} stands after ${quote(ends[1])}; swap the two`);
  return table.columns.slice(from, to + 1);
}

/** Ranges and patterns pass over the columns in `reserved`, which gives the reason for each. */
export function selectColumns(
  table: Table,
  items: readonly string[],
  reserved: ReadonlyMap<string, string>,
  place: string,
): Column[] {
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  const chosen = items.flatMap((item) => {
    const named = byName.get(item);
    if (named && reserved.has(item)) {
      throw new InputError(`${place}: ${quote(item)} is ${reserved.get(item)}; take it out of the source`);
    }
    const found = named ? [named] : expand(table, item, place).filter(({ name }) => !reserved.has(name));
    if (found.length > 0) return found;
    throw new InputError(`${place}: no free column matches ${quote(item)}; check the spelling and the case`);
  });
  return [...new Set(chosen)];
}

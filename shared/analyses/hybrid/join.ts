/** Matches the rows of a further file to the subjects, by an identifier. */
import { InputError } from '../../errors.js';
import { cellAt, columnNamed, type Table } from '../../table/table.js';
import { counted, quote, quoteList } from '../../wording.js';

export interface Join {
  /** For each subject, its row in the file, or -1. */
  readonly rows: Int32Array;
  readonly warnings: readonly string[];
}

/** Each identifier's row, in the order of the rows. `where` names the table in messages. */
function rowsById(table: Table, id: string, where: string): Map<string, number> {
  const column = columnNamed(table, id, `id, in ${where}`);
  const rows = new Map<string, number>();
  const repeated = new Set<string>();
  for (let row = 0; row < table.rowCount; row++) {
    const cell = cellAt(column, row);
    if (cell === null) throw new InputError(`id: row ${row + 1} of ${where} has a gap in ${quote(id)}; fill it in`);
    if (rows.has(String(cell))) repeated.add(String(cell));
    rows.set(String(cell), row);
  }
  if (repeated.size === 0) return rows;
  throw new InputError(`id: ${where} repeats ${quoteList([...repeated])} in ${quote(id)}; give each subject one row`);
}

export function joinById(table: Table, file: Table, id: string, fileName: string): Join {
  const subjects = rowsById(table, id, 'the data');
  const rows = rowsById(file, id, quote(fileName));
  const lacking = [...subjects.keys()].filter((subject) => !rows.has(subject));
  const strangers = [...rows.keys()].filter((subject) => !subjects.has(subject));
  if (lacking.length === subjects.size && subjects.size > 0 && rows.size > 0) {
    throw new InputError(
      `id: the data has ${quoteList(lacking, 3)} in ${quote(id)}, and ${quote(fileName)} has ${quoteList(strangers, 3)}; none match, so write them alike`,
    );
  }
  const warnings: string[] = [];
  if (lacking.length > 0) {
    warnings.push(`${quote(fileName)} has no row for ${counted(lacking.length, 'subject')}: ${quoteList(lacking)}.`);
  }
  if (strangers.length > 0) {
    warnings.push(
      `Left out ${counted(strangers.length, 'row')} of ${quote(fileName)} whose ${quote(id)} is not in the data: ${quoteList(strangers)}.`,
    );
  }
  return { rows: Int32Array.from(subjects.keys(), (subject) => rows.get(subject) ?? -1), warnings };
}

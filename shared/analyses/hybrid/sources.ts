/** From the options to the sources: their columns, where those lie, and whether they form a curve or an image. */
import { InputError } from '../../errors.js';
import { expandValues, type Values } from '../../methods/tuning/values.js';
import { usableColumns } from '../../methods/usable-columns.js';
import { type Column, columnNamed, gapCount, type Table } from '../../table/table.js';
import { counted, quote, quoteList, suggest } from '../../wording.js';
import type { Attachments } from '../define.js';
import { joinById } from './join.js';
import type { HybridOptions, SourceOptions } from './options.js';
import { selectColumns } from './select.js';

const LARGEST = 1e150;

export interface Source {
  readonly name: string;
  readonly columns: readonly string[];
  /** No size for plain data, one for a curve, and two or three for an image, whose last index runs fastest. */
  readonly shape: readonly number[];
  /** A curve's points, if they were given. */
  readonly grid: readonly number[] | null;
}

/** Where a source's columns lie: in the data, in a further table with a row or -1 for each subject, or nowhere. */
export type Place = 'data' | 'absent' | { readonly table: Table; readonly rows: Int32Array };

export interface Layout {
  readonly sources: readonly Source[];
  readonly places: readonly Place[];
}

/** Each source with what `files`, `grids` and `shapes` say of it. */
export function sourceOptions({ sources, files, grids, shapes }: HybridOptions): Map<string, SourceOptions> {
  const merged = new Map<string, SourceOptions>();
  for (const [name, given] of Object.entries(sources)) {
    merged.set(name, typeof given === 'string' || Array.isArray(given) ? { columns: given } : given);
  }
  for (const name of Object.keys(files)) merged.set(name, merged.get(name) ?? {});
  if (merged.size === 0) {
    throw new InputError("sources: this is required; name each source's columns, as in curve=t1:t50,genes=g*");
  }
  for (const [field, values] of Object.entries({ file: files, grid: grids, shape: shapes })) {
    for (const [name, value] of Object.entries(values)) {
      const source = merged.get(name);
      if (!source) throw new InputError(`${field}s: no source ${quote(name)}; ${suggest(name, [...merged.keys()])}`);
      if (field in source) throw new InputError(`${field}s: ${quote(name)} has a ${field} in sources; give only one`);
      merged.set(name, { ...source, [field]: value });
    }
  }
  return merged;
}

function gridOf(given: Values, count: number, place: string): number[] {
  const grid = expandValues(given, { description: '', type: 'number' }, place).map(Number);
  if (grid.length !== count) {
    throw new InputError(
      `${place}: ${counted(grid.length, 'distinct point')} for ${counted(count, 'column')}; give one for each`,
    );
  }
  const fall = grid.findIndex((point, i) => point < grid[i - 1]);
  if (fall > 0) throw new InputError(`${place}: ${grid[fall]} follows ${grid[fall - 1]}; give rising points`);
  return grid;
}

function geometryOf(given: SourceOptions, count: number, place: string): Pick<Source, 'shape' | 'grid'> {
  const unsaid = given.kind === 'curve' || given.grid !== undefined ? count : [];
  const shape =
    typeof given.shape === 'string' ? given.shape.split(/[x×]/).map(Number) : [given.shape ?? unsaid].flat();
  const cells = shape.reduce((product, size) => product * size, 1);
  if (shape.length > 0 && cells !== count) {
    throw new InputError(
      `${place}: the shape ${shape.join('x')} has ${cells} cells, but there are ${counted(count, 'column')}; correct one of them`,
    );
  }
  if (shape.some((size) => size < 2)) throw new InputError(`${place}: a curve or image needs 2 points each way`);
  const kind = ['plain', 'curve'][shape.length] ?? 'image';
  if ((given.kind ?? kind) !== kind || (kind === 'image' && given.grid !== undefined)) {
    throw new InputError(`${place}: give a curve a grid, an image a shape such as 20x20, and plain data neither`);
  }
  return { shape, grid: given.grid === undefined ? null : gridOf(given.grid, count, `${place}.grid`) };
}

/** A curve or image keeps every column, since each has its place. Plain data lose those that say nothing. */
function numbersOf(table: Table, chosen: Column[], plain: boolean, place: string, warnings: string[]): string[] {
  const found = plain ? usableColumns({ ...table, columns: chosen }) : { usable: chosen, warnings: [] };
  warnings.push(...found.warnings);
  const texts = found.usable.filter((column) => column.type === 'factor' && gapCount(column) < table.rowCount);
  if (texts.length > 0) {
    const names = quoteList(texts.map(({ name }) => name));
    throw new InputError(`${place}: a source holds numbers, but there is text in ${names}; recode it, or exclude it`);
  }
  for (const column of found.usable) {
    const row = column.type === 'number' ? column.values.findIndex((value) => Math.abs(value) > LARGEST) : -1;
    if (row < 0) continue;
    throw new InputError(
      `row ${row + 1}, column ${quote(column.name)} is too large to square; rescale it or make it a gap`,
    );
  }
  if (found.usable.length > 0) return found.usable.map(({ name }) => name);
  throw new InputError(`${place}: none of ${quoteList(chosen.map(({ name }) => name))} varies; leave the source out`);
}

function refuseOverlap({ sources, places }: Layout): void {
  const owners = new Map<string, string>();
  for (const { name, columns } of sources.filter((_, index) => places[index] === 'data')) {
    for (const column of columns) {
      const owner = owners.get(column);
      if (owner !== undefined) {
        throw new InputError(`sources: ${quote(column)} is in ${quote(owner)} and in ${quote(name)}; keep it in one`);
      }
      owners.set(column, name);
    }
  }
}

export function attachedTable(attachments: Attachments, file: string): Table {
  const table = attachments.get(file);
  if (!table) throw new InputError(`files: ${quote(file)} did not come with the job; list it in attachments`);
  return table;
}

export function joinedPlace(
  table: Table,
  file: string,
  further: Table,
  id: string | undefined,
  warnings: string[],
): Place {
  if (id === undefined) throw new InputError(`id: name the column by which ${quote(file)} is joined to the data`);
  const join = joinById(table, further, id, file);
  warnings.push(...join.warnings);
  return { table: further, rows: join.rows };
}

export function layoutOf(table: Table, options: HybridOptions, attachments: Attachments, warnings: string[]): Layout {
  const { id, target, exclude } = options;
  const everyColumn = { ...table, columns: [table, ...attachments.values()].flatMap(({ columns }) => columns) };
  const reserved = new Map(exclude.map((name) => [columnNamed(everyColumn, name, 'exclude').name, 'excluded']));
  if (id !== undefined) reserved.set(columnNamed(table, id, 'id').name, 'the identifier');
  if (target !== undefined) reserved.set(columnNamed(table, target, 'target').name, 'the target');
  const found = [...sourceOptions(options)].map(([name, given]) => {
    const option = `sources.${name}`;
    const { file, columns: items = file === undefined ? [] : '*' } = given;
    if (items.length === 0) throw new InputError(`${option}: give its columns, or a file`);
    const home = file === undefined ? table : attachedTable(attachments, file);
    const place: Place = file === undefined ? 'data' : joinedPlace(table, file, home, id, warnings);
    const chosen = selectColumns(home, [items].flat(), reserved, option);
    const geometry = geometryOf(given, chosen.length, option);
    const columns = numbersOf(home, chosen, geometry.shape.length === 0, option, warnings);
    return { source: { name, columns, ...geometry }, place };
  });
  const layout = { sources: found.map(({ source }) => source), places: found.map(({ place }) => place) };
  refuseOverlap(layout);
  return layout;
}

/** Finds the table in JSON or JSON Lines: rows as objects or arrays, columns as arrays, or an orientation of pandas. */
import { InputError } from '../../errors.js';
import { counted, quote, quoteList } from '../../wording.js';
import { unicodeEncoding } from './detect.js';
import type { Grid, GridCell, GridRow } from './grid.js';
import { type Json, JsonObject, JsonParser } from './json-parser.js';

const SHAPES = 'save it as an array of objects, one for each row';

const isObject = (value: Json | undefined): value is JsonObject => value instanceof JsonObject;
const isNested = (value: Json | undefined): value is JsonObject | Json[] => isObject(value) || Array.isArray(value);
const areRowNumbers = (keys: Iterable<string>): boolean => [...keys].every((key) => /^\d+$/.test(key));

function keysOf(objects: Iterable<Json>, name: string): string[] {
  const keys = new Set<string>();
  let row = 0;
  for (const object of objects) {
    row++;
    if (!isObject(object)) throw new InputError(`${name}: row ${row} is not an object; ${SHAPES}`);
    for (const key of object.keys()) keys.add(key);
  }
  return [...keys];
}

/** `rows` pairs each row's place with its values. */
function gridOf(
  name: string,
  unit: Grid['unit'],
  header: readonly Json[],
  rows: Iterable<readonly [number, readonly (Json | undefined)[]]>,
): Grid {
  function flat(place: number, values: readonly (Json | undefined)[]): GridRow {
    const nested = values.findIndex(isNested);
    if (nested < 0) return { place, cells: values as GridCell[] };
    throw new InputError(
      `${name}, ${unit} ${place}, column ${quote(String(header[nested]))}: it holds a list or an object; flatten or drop it`,
    );
  }
  function* all(): Generator<GridRow> {
    yield flat(0, header);
    for (const [place, values] of rows) yield flat(place, values);
  }
  return { name, unit, rows: all() };
}

/** `records` is called twice, so that JSON Lines need not be held parsed. An absent key is a gap. */
function fromRecords(records: () => Iterable<Json>, name: string, byLine: boolean, rowNumbers?: string): Grid {
  const keys = keysOf(records(), name).filter((key) => key !== rowNumbers);
  function* rows(): Generator<[number, (Json | undefined)[]]> {
    let row = 0;
    for (const record of records() as Iterable<JsonObject>) {
      yield [byLine ? record.line : ++row, keys.map((key) => record.get(key))];
    }
  }
  return gridOf(name, byLine ? 'line' : 'row', keys, rows());
}

function fromRows(header: readonly Json[], rows: readonly (readonly (Json | undefined)[])[], name: string): Grid {
  return gridOf(
    name,
    'row',
    header,
    rows.map((values, row) => [row + 1, values] as const),
  );
}

function fromArray(items: readonly Json[], name: string, rowNumbers?: string): Grid {
  if (items.length > 0 && items.every(Array.isArray)) return fromRows(items[0], items.slice(1), name);
  const [first, second] = items;
  return fromRecords(() => items, name, isObject(first) && isObject(second) && first.line < second.line, rowNumbers);
}

function fromColumns(names: readonly string[], columns: readonly Json[][], name: string): Grid {
  const odd = columns.findIndex(({ length }) => length !== columns[0].length);
  if (odd >= 0) {
    const sizes = [odd, 0].map((column) => `${quote(names[column])} has ${counted(columns[column].length, 'value')}`);
    throw new InputError(`${name}: column ${sizes.join(', but ')}; write null for each gap`);
  }
  return fromRows(
    names,
    columns[0].map((_, row) => columns.map((values) => values[row])),
    name,
  );
}

function isOfOneType(values: readonly (Json | undefined)[]): boolean {
  return new Set(values.filter((value) => value != null).map((value) => typeof value)).size <= 1;
}

/** pandas' "columns" or "index" orientation. The rows are the side that is numbered, or along which types vary. */
function fromLabelled(outer: readonly string[], objects: readonly JsonObject[], name: string): Grid {
  const inner = keysOf(objects, name);
  const byOuter = objects.map((object) => inner.map((key) => object.get(key)));
  const byInner = inner.map((key) => objects.map((object) => object.get(key)));
  const clues = [
    [areRowNumbers(inner), areRowNumbers(outer)],
    [inner[0] === '0', outer[0] === '0'],
    [byOuter.every(isOfOneType), byInner.every(isOfOneType)],
  ];
  const clue = clues.find(([forColumns, forIndex]) => forColumns !== forIndex);
  if (!clue) throw new InputError(`${name}: the outer keys could name rows or columns; ${SHAPES}`);
  const [header, labels, rows] = clue[0] ? [outer, inner, byInner] : [inner, outer, byOuter];
  return fromRows(
    ['', ...header],
    rows.map((values, row) => [labels[row], ...values]),
    name,
  );
}

/** pandas' "split" and "table" orientations. */
function fromDescribed(object: JsonObject, name: string): Grid | undefined {
  const [columns, index, data, schema] = ['columns', 'index', 'data', 'schema'].map((key) => object.get(key));
  if (!Array.isArray(data)) return undefined;
  if (Array.isArray(columns) && data.every(Array.isArray)) {
    if (!Array.isArray(index)) return fromRows(columns, data, name);
    return fromRows(
      ['', ...columns],
      data.map((values, row) => [index[row], ...values]),
      name,
    );
  }
  if (!isObject(schema)) return undefined;
  const isNumbered = data.every((record) => isObject(record) && Number.isInteger(record.get('index')));
  return fromArray(data, name, isNumbered && String(schema.get('primaryKey')) === 'index' ? 'index' : undefined);
}

function holdsTable(value: Json): boolean {
  if (Array.isArray(value)) return value.length > 0 && value.every(isNested);
  return isObject(value) && value.size > 0 && ([...value.values()].every(isNested) || Array.isArray(value.get('data')));
}

function fromValue(value: Json, name: string): Grid {
  if (!isObject(value)) return fromArray(Array.isArray(value) ? value : [value], name);
  const described = fromDescribed(value, name);
  if (described) return described;
  const [keys, members] = [[...value.keys()], [...value.values()]];
  const wrapping = [...value].filter(([, member]) => holdsTable(member));
  const isColumns = members.every(Array.isArray) && members.every(({ length }) => length === members[0].length);
  if (wrapping.length === 1 && (keys.length === 1 || !isColumns)) return fromValue(wrapping[0][1], name);
  if (wrapping.length > 1) {
    const tables = quoteList(wrapping.map(([key]) => key));
    throw new InputError(`${name}: the keys ${tables} each hold a table; save one of them alone`);
  }
  if (!members.some(isNested)) return fromArray([value], name);
  if (members.every(Array.isArray)) return fromColumns(keys, members, name);
  return members.every(isObject) ? fromLabelled(keys, members, name) : fromArray([value], name);
}

function decoded(bytes: Buffer, name: string, encoding = unicodeEncoding(bytes)): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new InputError(`${name}: the JSON is not valid ${encoding.toUpperCase()}; save it in UTF-8`);
  }
}

export function jsonGrid(bytes: Buffer, name: string): Grid {
  const text = decoded(bytes, name);
  const values = (): Iterable<Json> => new JsonParser(text, name).values();
  const [first, second] = values();
  if (second === undefined) return fromValue(first, name);
  return Array.isArray(first) ? fromArray([...values()], name) : fromRecords(values, name, true);
}

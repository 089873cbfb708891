/** Reads one sheet of an Excel workbook. A cell gives its stored value, not the rounded one that Excel shows. */
import { InputError } from '../../errors.js';
import { quote, quoteList, suggest } from '../../wording.js';
import { damaged } from './bytes.js';
import { type Grid, type GridCell, type GridRow, momentText } from './grid.js';
import {
  type Attributes,
  readWorkbook,
  type Sheet,
  unescaped,
  WORKBOOK_PART,
  type Workbook,
  walkXml,
} from './workbook.js';
import { Zip } from './zip.js';

const [MOST_ROWS, MOST_COLUMNS] = [2 ** 20, 2 ** 14];
/** The serial number of 1970-01-01 in each date system. */
const [EPOCH_1900, EPOCH_1904] = [25_569, 24_107];

interface SheetCells {
  readonly sheet: Sheet;
  /** Only the rows that hold something, each as pairs of a position from 0 and a cell. */
  readonly rows: { readonly place: number; readonly positions: number[]; readonly cells: GridCell[] }[];
  /** The address of the first formula that has no stored value. */
  uncomputed?: string;
}

function numberCell(value: number, style: number, { dateParts, from1904 }: Workbook): GridCell {
  const part = dateParts[style];
  if (!part || (part === 'time' && value >= 1)) return value;
  // The 1900 system counts a 29 February 1900, which never was.
  const days = from1904 ? value - EPOCH_1904 : value - EPOCH_1900 + (value < 60 ? 1 : 0);
  const hasTime = part === 'date' && !Number.isInteger(value);
  return momentText(Math.round(days * 86_400_000), hasTime ? 'datetime' : part);
}

function cellOf(text: string, { t: type = 'n', s: style = '0' }: Attributes, workbook: Workbook): GridCell {
  if (type === 's') return workbook.strings[Number(text)];
  if (type === 'b') return text === '1' || text === 'true';
  if (type !== 'n' || Number.isNaN(Number(text))) return unescaped(text);
  return numberCell(Number(text), Number(style), workbook);
}

/** `A1` is 0 and `AB7` is 27. */
function positionOf(address: string): number {
  let column = 0;
  for (let i = 0; address.charCodeAt(i) >= 65; i++) column = 26 * column + (address.charCodeAt(i) & 31);
  return column - 1;
}

function readSheet(zip: Zip, sheet: Sheet, workbook: Workbook): SheetCells {
  const found: SheetCells = { sheet, rows: [] };
  let [place, position, stored, isFormula] = [0, -1, '', false];
  let [positions, cells]: [number[], GridCell[]] = [[], []];
  walkXml(zip.read(sheet.path), (tag, attributes, text, parent) => {
    if (tag === 'v' || (tag === 't' && parent !== 'rPh')) stored += text;
    else if (tag === 'f') isFormula = true;
    else if (tag === 'c') {
      position = attributes.r ? positionOf(attributes.r) : position + 1;
      if (isFormula && stored === '' && attributes.t !== 'str')
        found.uncomputed ??= attributes.r ?? `in row ${place + 1}`;
      const cell = stored === '' ? '' : cellOf(stored, attributes, workbook);
      if (cell === undefined || position >= MOST_COLUMNS) throw new RangeError('the cell is outside the workbook');
      if (cell !== '') {
        positions.push(position);
        cells.push(cell);
      }
      [stored, isFormula] = ['', false];
    } else if (tag === 'row' && parent === 'sheetData') {
      place = Number(attributes.r ?? place + 1);
      if (!(place <= MOST_ROWS)) throw new RangeError('the row is outside the sheet');
      if (cells.length > 0) found.rows.push({ place, positions, cells });
      [position, positions, cells] = [-1, [], []];
    }
  });
  return found;
}

/** Every row from the sheet's first, in the columns that hold something. An empty row is a row of gaps, as in Excel's CSV. */
function* gridRows({ rows }: SheetCells): Generator<GridRow> {
  const used = new Set<number>();
  for (const { positions } of rows) for (const position of positions) used.add(position);
  const columnAt = new Map([...used].sort((a, b) => a - b).map((position, column) => [position, column]));
  const empty = (): GridCell[] => new Array(used.size).fill(null);
  let next = 1;
  for (const [index, { place, positions, cells }] of rows.entries()) {
    for (; next < place; next++) yield { place: next, cells: index === 0 ? [] : empty() };
    const filled = empty();
    for (const [i, position] of positions.entries()) filled[columnAt.get(position) ?? 0] = cells[i];
    yield { place: next++, cells: filled };
  }
}

/** A sheet's name comes before its position, since sheets are often named by year. */
function namedSheet({ sheets }: Workbook, wanted: string | number, name: string): Sheet {
  const sheet = sheets.find((each) => each.name === String(wanted)) ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  const names = sheets.map((each) => each.name);
  throw new InputError(`sheet: ${name} has no sheet ${quote(String(wanted))}; ${suggest(String(wanted), names)}`);
}

function chosenCells(zip: Zip, name: string, wanted?: string | number): SheetCells {
  const workbook = readWorkbook(zip);
  const sheets =
    wanted === undefined ? workbook.sheets.filter(({ hidden }) => !hidden) : [namedSheet(workbook, wanted, name)];
  const filled = sheets.map((sheet) => readSheet(zip, sheet, workbook)).filter(({ rows }) => rows.length > 0);
  if (filled.length === 1) return filled[0];
  if (filled.length === 0) throw new InputError(`${name}: the sheet is empty; choose one that holds data with --sheet`);
  const names = filled.map(({ sheet }) => sheet.name);
  throw new InputError(
    `${name}: the sheets ${quoteList(names, 50)} hold data; choose one, as in --sheet ${quote(names[0])}`,
  );
}

function otherArchive(zip: Zip): string {
  if (zip.has('content.xml')) return 'an OpenDocument (.ods) file; save it as .xlsx or CSV';
  if (zip.has('xl/workbook.bin')) return 'a binary (.xlsb) workbook; save it as .xlsx or CSV';
  return 'a zip archive, not an Excel workbook; unpack it and name the table in it';
}

export function xlsxGrid(bytes: Buffer, file: string, mebibytes: number, sheet?: string | number): Grid {
  try {
    const zip = new Zip(bytes, file, mebibytes);
    if (!zip.has(WORKBOOK_PART)) throw new InputError(`${file}: this is ${otherArchive(zip)}`);
    const cells = chosenCells(zip, file, sheet);
    const name = `${file}, sheet ${quote(cells.sheet.name)}`;
    if (cells.uncomputed) {
      throw new InputError(
        `${name}, cell ${cells.uncomputed}: the formula has no stored value; open the workbook in a spreadsheet and save it`,
      );
    }
    return { name, unit: 'row', rows: gridRows(cells) };
  } catch (error) {
    throw error instanceof InputError ? error : damaged(file, 'workbook');
  }
}

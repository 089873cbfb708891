/**
 * Studies from raw rows. A study has the number columns in which its values vary. Its matrix is that of the n rows
 * that are complete in them, about the study's own means, with n − 1 degrees of freedom.
 */
import { InputError } from '../../errors.js';
import { finiteMoments } from '../../methods/normal/data.js';
import { usableColumns } from '../../methods/usable-columns.js';
import { columnOf, type Matrix, makeMatrix } from '../../numerics/matrix.js';
import { crossProduct } from '../../numerics/product.js';
import { mean, take } from '../../numerics/vector.js';
import { columnNamed, type NumberColumn, type Table } from '../../table/table.js';
import { counted, quote, quoteList } from '../../wording.js';
import { labelsOf, rowsByLabel } from './labels.js';
import { type Reading, type Reported, studyError } from './reported.js';

const namesOf = (columns: readonly { name: string }[]): string[] => columns.map(({ name }) => name);

function varies(column: NumberColumn, rows: readonly number[]): boolean {
  const { least, most } = finiteMoments(take(column.values, rows));
  return least < most;
}

function covarianceOf(columns: readonly NumberColumn[], rows: readonly number[]): Matrix {
  const centred = makeMatrix(rows.length, columns.length);
  columns.forEach((column, j) => {
    const values = take(column.values, rows);
    const centre = mean(values);
    columnOf(centred, j).set(values.map((value) => value - centre));
  });
  return crossProduct(centred, { factor: 1 / (rows.length - 1) });
}

function readStudy(name: string, rows: number[], numbers: readonly NumberColumn[], warnings: string[]): Reported {
  const observed = numbers.filter(({ values }) => rows.some((row) => !Number.isNaN(values[row])));
  const varying = observed.filter((column) => varies(column, rows));
  const complete = rows.filter((row) => varying.every(({ values }) => !Number.isNaN(values[row])));
  const gappy = quoteList(namesOf(varying.filter(({ values }) => rows.some((row) => Number.isNaN(values[row])))));
  if (varying.length > 0 && complete.length < 2) {
    const left = `the gaps in ${gappy} leave ${counted(complete.length, 'complete row')}`;
    throw studyError(name, `${left}, and a covariance needs 2; exclude a column, or use "lacuna covariance"`);
  }
  if (complete.length < rows.length) {
    warnings.push(
      `Study ${quote(name)} loses ${rows.length - complete.length} of its ${rows.length} rows to gaps in ${gappy}; "lacuna covariance" uses incomplete rows.`,
    );
  }
  const kept = varying.filter((column) => varies(column, complete));
  const flat = observed.filter((column) => !kept.includes(column));
  if (flat.length > 0) {
    warnings.push(`Study ${quote(name)} is used without ${quoteList(namesOf(flat))}, whose values do not vary in it.`);
  }
  const matrix = kept.length > 0 ? covarianceOf(kept, complete) : makeMatrix(0, 0);
  return { name, variables: namesOf(kept), df: complete.length - 1, matrix };
}

export function readRaw(table: Table, studyColumn: string, exclude: readonly string[]): Reading {
  const groups = rowsByLabel(labelsOf(columnNamed(table, studyColumn, 'study')));
  const { usable, warnings: setAside } = usableColumns(table, [...exclude, studyColumn]);
  const numbers = usable.filter((column) => column.type === 'number');
  if (numbers.length === 0) throw new InputError('data: no number column varies, so there is no covariance to pool');
  const texts = namesOf(usable.filter((column) => column.type === 'factor'));
  const warnings = [...setAside];
  if (texts.length > 0) warnings.push(`Set aside ${quoteList(texts)}: only numbers have a covariance.`);
  const studies = groups.map(({ name, rows }) => readStudy(name, rows, numbers, warnings));
  return { studies, order: namesOf(numbers), warnings };
}

/** One study's matrix as it was given, and the checks that make it a covariance matrix. */
import { InputError } from '../../errors.js';
import { cholesky } from '../../numerics/cholesky.js';
import { symmetricEigen } from '../../numerics/eigen.js';
import { diagonalOf, entry, type Matrix, makeMatrix, scaleColumns, setEntry } from '../../numerics/matrix.js';
import { crossProduct } from '../../numerics/product.js';
import { scaleBothSides, unitDiagonal } from '../../numerics/symmetric.js';
import { counted, quote } from '../../wording.js';

export interface Reported {
  readonly name: string;
  readonly variables: readonly string[];
  readonly df?: number;
  /** NaN where no cell was given. */
  readonly matrix: Matrix;
}

export interface Reading {
  readonly studies: readonly Reported[];
  /** The variables' order, if the input has one. */
  readonly order?: readonly string[];
  readonly warnings: readonly string[];
}

/** On the scale of correlations: what arithmetic leaves, and the most that is put down to printing. */
const NOISE = 1e-6;
const COARSEST_ROUNDING = 0.01;
const MOST_DECIMALS = 12;
/** Products of two variances stay in range between this and its reciprocal. */
const LARGEST_VARIANCE = 1e150;

export function studyError(study: string, problem: string): InputError {
  return new InputError(`study ${quote(study)}: ${problem}`);
}

export function cellName(a: string, b: string): string {
  return `(${quote(a)}, ${quote(b)})`;
}

/** One unit in the last decimal place that any of the values uses. */
function lastPlace(values: Iterable<number>): number {
  let decimals = 0;
  for (const value of values) {
    while (decimals < MOST_DECIMALS && Number(value.toFixed(decimals)) !== value) decimals++;
  }
  return 10 ** -decimals;
}

export function hasUnitDiagonal(matrix: Matrix): boolean {
  return diagonalOf(matrix).every((variance) => Math.abs(variance - 1) <= NOISE);
}

function variancesOf({ name, variables, matrix }: Reported, correlations: boolean): Float64Array {
  const given = diagonalOf(matrix);
  const noDiagonal = given.every(Number.isNaN);
  if (noDiagonal && correlations) return given.fill(1);
  given.forEach((variance, i) => {
    const variable = variables[i];
    if (Number.isNaN(variance)) {
      const other = noDiagonal ? ', or set correlations if the cells are correlations' : '';
      throw studyError(name, `the matrix lacks the cell ${cellName(variable, variable)}; add it${other}`);
    }
    if (variance <= 0) {
      throw studyError(name, `the variance of ${quote(variable)} is ${variance}; it must be above 0, so correct it`);
    }
    if (variance > LARGEST_VARIANCE || variance < 1 / LARGEST_VARIANCE) {
      throw studyError(
        name,
        `the variance of ${quote(variable)} is ${variance}, which is too extreme; change its units`,
      );
    }
  });
  return given;
}

/** Fills each triangle from the other, and averages two cells that differ by rounding. */
function symmetric(study: Reported, variances: Float64Array): { matrix: Matrix; averaged: boolean } {
  const { name, variables } = study;
  const matrix = makeMatrix(variables.length, variables.length);
  const lacking: [number, number][] = [];
  let averaged = false;
  for (let j = 0; j < variables.length; j++) {
    setEntry(matrix, j, j, variances[j]);
    for (let i = 0; i < j; i++) {
      const [upper, lower] = [entry(study.matrix, i, j), entry(study.matrix, j, i)];
      const spread = Math.sqrt(variances[i] * variances[j]);
      const difference = Math.abs(upper - lower);
      if (difference > NOISE * spread) {
        if (difference > (1 + NOISE) * Math.min(lastPlace([upper, lower]), COARSEST_ROUNDING * spread)) {
          const cells = `${cellName(variables[i], variables[j])} is ${upper} but ${cellName(variables[j], variables[i])} is ${lower}`;
          throw studyError(name, `the matrix is asymmetric: ${cells}; correct one, or give one triangle`);
        }
        averaged = true;
      }
      const value = Number.isNaN(upper) ? lower : Number.isNaN(lower) ? upper : (upper + lower) / 2;
      if (Number.isNaN(value)) lacking.push([i, j]);
      if (Math.abs(value) > (1 + COARSEST_ROUNDING) * spread) {
        const cell = `${cellName(variables[i], variables[j])} is ${value}, which makes a correlation beyond ±1`;
        throw studyError(name, `the matrix is indefinite (not positive semi-definite): ${cell}; correct it`);
      }
      setEntry(matrix, i, j, value);
      setEntry(matrix, j, i, value);
    }
  }
  if (lacking.length === 0) return { matrix, averaged };
  const [i, j] = lacking[0];
  const more = lacking.length > 1 ? ` and ${counted(lacking.length - 1, 'other')}` : '';
  throw studyError(
    name,
    `the matrix lacks the cell ${cellName(variables[i], variables[j])}${more}; give every pair of the study's variables, or leave a variable out`,
  );
}

/**
 * A negative eigenvalue would let the likelihood grow without bound, so one that rounding explains becomes zero.
 * Errors of up to half a unit in each of m × m cells move an eigenvalue by about 0.6 √m units.
 */
function semiDefinite(name: string, matrix: Matrix): { matrix: Matrix; clipped: boolean } {
  if (cholesky(matrix)) return { matrix, clipped: false };
  const variances = diagonalOf(matrix);
  const { values, vectors } = symmetricEigen(unitDiagonal(matrix));
  const least = values[values.length - 1];
  const leastVariance = variances.reduce((a, b) => Math.min(a, b));
  const unit = Math.max(NOISE, Math.min(COARSEST_ROUNDING, lastPlace(matrix.data) / leastVariance));
  if (least < -unit * Math.sqrt(matrix.rows)) {
    throw studyError(
      name,
      `the matrix is indefinite (not positive semi-definite): its correlations have the eigenvalue ${least.toPrecision(3)}; check its cells, and that all come from the same rows`,
    );
  }
  const roots = values.filter((value) => value > 0).map(Math.sqrt);
  const repaired = unitDiagonal(crossProduct(scaleColumns(vectors, roots), { ofRows: true }));
  return { matrix: scaleBothSides(repaired, variances.map(Math.sqrt)), clipped: least < -NOISE };
}

/** The whole matrix, and which repairs of rounding it took. With `correlations` it may lack its diagonal. */
export function checkedMatrix(
  study: Reported,
  correlations: boolean,
): { matrix: Matrix; averaged: boolean; clipped: boolean } {
  const { matrix, averaged } = symmetric(study, variancesOf(study, correlations));
  return { ...semiDefinite(study.name, matrix), averaged };
}

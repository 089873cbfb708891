/** The imputation methods by name, and which columns each suits. */
import type { Column } from '../../table/table.js';
import { imputeForest, imputeTree } from './leaf-donors.js';
import { imputeLinear } from './linear.js';
import { imputeLogistic } from './logistic.js';
import { imputeMultinomial } from './multinomial.js';
import { imputeOrdinal } from './ordinal.js';
import { imputePmm } from './pmm.js';
import type { ImputationMethod } from './problem.js';
import { imputeTwoLevel } from './twolevel.js';

interface MethodEntry {
  readonly impute: ImputationMethod;
  /** What `suits` asks for, in the words of a refusal. */
  readonly needs: string;
  suits(column: Column): boolean;
}

const MOST_NUMERIC_CLASSES = 50;

/** The number of different observed values, counted no further than `limit` + 1. */
export function distinctCount(column: Column, limit = Number.POSITIVE_INFINITY): number {
  const seen = new Set<number>();
  for (const value of column.type === 'number' ? column.values : column.codes) {
    if ((column.type === 'number' ? !Number.isNaN(value) : value >= 0) && seen.add(value).size > limit) break;
  }
  return seen.size;
}

const isBinary = (column: Column): boolean => distinctCount(column, 2) <= 2;
const hasFewValues = (column: Column): boolean => distinctCount(column, MOST_NUMERIC_CLASSES) <= MOST_NUMERIC_CLASSES;

export const imputationMethods = {
  pmm: {
    impute: imputePmm,
    needs: 'numbers, or two levels',
    suits: (column) => column.type === 'number' || isBinary(column),
  },
  linear: { impute: imputeLinear, needs: 'numbers', suits: (column) => column.type === 'number' },
  logistic: { impute: imputeLogistic, needs: 'exactly two different values', suits: isBinary },
  multinomial: {
    impute: imputeMultinomial,
    needs: `levels, or at most ${MOST_NUMERIC_CLASSES} different numbers`,
    suits: (column) => column.type === 'factor' || hasFewValues(column),
  },
  ordinal: {
    impute: imputeOrdinal,
    needs: `ordered levels (declare them with types), or at most ${MOST_NUMERIC_CLASSES} different numbers`,
    suits: (column) => (column.type === 'number' ? hasFewValues(column) : column.ordered === true || isBinary(column)),
  },
  tree: { impute: imputeTree, needs: 'numbers or levels', suits: () => true },
  forest: { impute: imputeForest, needs: 'numbers or levels', suits: () => true },
  twolevel: { impute: imputeTwoLevel, needs: 'numbers', suits: (column) => column.type === 'number' },
} as const satisfies Record<string, MethodEntry>;

export type MethodName = keyof typeof imputationMethods;

export const METHOD_NAMES = Object.keys(imputationMethods) as MethodName[];

export function defaultMethod(column: Column): MethodName {
  if (column.type === 'number') return 'pmm';
  if (isBinary(column)) return 'logistic';
  return column.ordered ? 'ordinal' : 'multinomial';
}

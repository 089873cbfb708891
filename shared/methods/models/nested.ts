/**
 * A model and a smaller one inside it, fitted to the same rows. The smaller one's design is some of the larger one's
 * columns. Those are put first, so that a redundant column is dropped from among the tested ones where it can be.
 */
import { InputError } from '../../errors.js';
import { type Matrix, submatrix } from '../../numerics/matrix.js';
import { addScaled, take } from '../../numerics/vector.js';
import { type Formula, parseFormula, type Term } from '../../table/formula/formula.js';
import { labelOf } from '../../table/formula/label.js';
import type { Table } from '../../table/table.js';
import { quote, quoteList } from '../../wording.js';
import { designOn, fitData, type ModelData, modelData } from './fit.js';
import type { ModelFrame, ModelSpec } from './frame.js';

export interface NestedSpec extends ModelSpec {
  /** The smaller model's formula. */
  readonly compare: string;
}

/** Of the larger model and of the smaller. */
export type Pair<Value> = readonly [larger: Value, smaller: Value];

export interface NestedFit {
  /** The coefficients that only the larger model has, and that have estimates. */
  readonly terms: readonly string[];
  readonly estimates: Float64Array;
  readonly covariance: Matrix;
  readonly completeDf: number;
  /** All the coefficients, with 0 for a redundant one. */
  readonly coefficients: Pair<Float64Array>;
  /** Twice the gain in log-likelihood. */
  readonly likelihoodRatio: number;
}

function termLabel({ variables }: Formula, term: Term): string {
  return term
    .map((position) => labelOf(variables[position]))
    .sort()
    .join(':');
}

function notNested({ model, compare }: NestedSpec, reason: string): InputError {
  return new InputError(`compare: ${quote(compare)} is not nested in ${quote(model)}, since ${reason}`);
}

/** The smaller formula, over the larger one's variables. Refuses one that is not the larger less some terms. */
export function nestedFormula(table: Table, spec: NestedSpec, { formula, family }: ModelFrame): Formula {
  const smaller = parseFormula({ option: 'compare', text: spec.compare }, table, spec.exclude);
  if (labelOf(smaller.response) !== labelOf(formula.response)) {
    throw notNested(spec, `the responses differ; start it with ${labelOf(formula.response)} ~`);
  }
  const intercept = smaller.intercept || family.survival;
  const labels = formula.terms.map((term) => termLabel(formula, term));
  const kept = smaller.terms.map((term) => termLabel(smaller, term));
  const extra = [...(intercept && !formula.intercept ? ['1'] : []), ...kept.filter((label) => !labels.includes(label))];
  if (extra.length > 0)
    throw notNested(
      spec,
      `it adds ${quoteList(extra)}; give the larger formula as model, and only remove terms from it`,
    );
  if (kept.length === labels.length && intercept === formula.intercept) {
    throw new InputError(`compare: ${quote(spec.compare)} has all the terms of the model; remove those to be tested`);
  }
  return { ...formula, intercept, terms: formula.terms.filter((_, index) => kept.includes(labels[index])) };
}

function nestedData(table: Table, spec: NestedSpec): Pair<ModelData> {
  const data = modelData(table, spec);
  const frame = { ...data.frame, formula: nestedFormula(table, spec, data.frame) };
  const design = designOn(frame, data.rows);
  const [all, kept] = [data.design, design].map((columns) => new Set(columns.map(({ name }) => name)));
  const recoded = [...kept].filter((name) => !all.has(name));
  if (recoded.length > 0) {
    throw notNested(
      spec,
      `it would need the coefficients ${quoteList(recoded)}; keep the intercept, and the main effects of each interaction`,
    );
  }
  return [
    { ...data, design: [...design, ...data.design.filter(({ name }) => !kept.has(name))] },
    { ...data, frame, design },
  ];
}

function logLikelihoodAt({ frame, design, response, rows }: ModelData, coefficients: Float64Array): number {
  const { family, formula } = frame;
  const etas = new Float64Array(rows.length);
  for (const [index, { values }] of design.slice(Number(family.survival)).entries())
    addScaled(etas, coefficients[index], values);
  return family.profile(etas, response, formula.intercept);
}

function ratioAt([larger, smaller]: Pair<ModelData>, coefficients: Pair<Float64Array>): number {
  return 2 * (logLikelihoodAt(larger, coefficients[0]) - logLikelihoodAt(smaller, coefficients[1]));
}

/** Twice the gain in log-likelihood at the given coefficients, with any intercept and variance estimated afresh. */
export function likelihoodRatioAt(table: Table, spec: NestedSpec, coefficients: Pair<Float64Array>): number {
  return ratioAt(nestedData(table, spec), coefficients);
}

function orZeros(estimates: Float64Array): Float64Array {
  return estimates.map((estimate) => estimate || 0);
}

export function fitNested(table: Table, spec: NestedSpec): NestedFit {
  const pair = nestedData(table, spec);
  const { terms, estimates, covariance, completeDf } = fitData(pair[0]);
  const shared = pair[1].design.length - Number(pair[1].frame.family.survival);
  const start = estimates.slice(0, shared);
  const smaller = start.every(Number.isNaN) ? start : fitData(pair[1]).estimates;
  const coefficients = [orZeros(estimates), orZeros(smaller)] as const;
  const tested = [...terms.keys()].filter((index) => index >= shared && !Number.isNaN(estimates[index]));
  return {
    terms: tested.map((index) => terms[index]),
    estimates: take(estimates, tested),
    covariance: submatrix(covariance, tested, tested),
    completeDf,
    coefficients,
    likelihoodRatio: ratioAt(pair, coefficients),
  };
}

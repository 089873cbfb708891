/** Expands a model formula into terms, by Wilkinson and Rogers's algebra, in the order that R gives them. */
import { quote } from '../../wording.js';
import type { Table } from '../table.js';
import { requireColumn } from './evaluate.js';
import { columnsIn, type Expression, type ExpressionOf, parseExpression } from './expression.js';
import { labelOf } from './label.js';
import { refusal, type Source } from './tokens.js';

/** The variables that a term multiplies, as ascending positions in `Formula.variables`. */
export type Term = readonly number[];

export interface Formula {
  readonly source: Source;
  readonly response: Expression;
  readonly intercept: boolean;
  /** The columns and calls that the terms use, in order of appearance. */
  readonly variables: readonly Expression[];
  /** Main effects, then pairs, and so on. */
  readonly terms: readonly Term[];
}

const MAX_TERMS = 2000;

function distinct(terms: readonly Term[]): Term[] {
  return [...new Map(terms.map((term) => [term.join(), term])).values()];
}

function union(terms: readonly Term[]): Term {
  return [...new Set(terms.flat())].sort((a, b) => a - b);
}

class Expansion {
  intercept = true;
  readonly variables: Expression[] = [];
  readonly #positions = new Map<string, number>();
  readonly #source: Source;
  readonly #table: Table;
  readonly #others: readonly string[];

  /** `others` are the columns that a dot stands for. */
  constructor(source: Source, table: Table, others: readonly string[]) {
    this.#source = source;
    this.#table = table;
    this.#others = others;
  }

  /** `adding` is false under a minus, where 0 and 1 swap their meanings. */
  expand(node: Expression, adding: boolean): Term[] {
    const { position } = node;
    if (node.kind === 'group') return this.expand(node.operand, adding);
    if (node.kind === 'binary') return this.#capped(this.#binary(node, adding), position);
    if (node.kind === 'unary' && node.operator === '+') return this.expand(node.operand, adding);
    if (node.kind === 'unary' && node.operator === '-') return this.#without([], node.operand, adding);
    if (node.kind === 'name' && node.name === '.') {
      const terms = this.#others.map((name) => this.#variable({ kind: 'name', name, position }));
      return this.#capped(terms, position);
    }
    if (node.kind === 'name') requireColumn(node, this.#table, this.#source);
    if (node.kind === 'name' || node.kind === 'call') return [this.#variable(node)];
    if (node.kind === 'number' && (node.value === 0 || node.value === 1)) {
      this.intercept = (node.value === 1) === adding;
      return [];
    }
    const remedy = node.kind === 'string' ? "put a column's name in `backticks`" : 'put arithmetic inside I()';
    throw refusal(this.#source, position, `${labelOf(node)} is not a term; ${remedy}`);
  }

  #variable(node: Expression): Term {
    const label = labelOf(node);
    const position = this.#positions.get(label) ?? this.variables.push(node) - 1;
    this.#positions.set(label, position);
    return [position];
  }

  #capped(terms: readonly Term[], position: number): Term[] {
    const kept = distinct(terms);
    if (kept.length <= MAX_TERMS) return kept;
    throw refusal(this.#source, position, `this makes more than ${MAX_TERMS} terms; use fewer`);
  }

  #without(terms: readonly Term[], removed: Expression, adding: boolean): Term[] {
    const keys = new Set(this.expand(removed, !adding).map((term) => term.join()));
    return terms.filter((term) => !keys.has(term.join()));
  }

  #interact(left: readonly Term[], right: readonly Term[], position: number): Term[] {
    let terms: Term[] = [];
    for (const a of left) terms = this.#capped([...terms, ...right.map((b) => union([a, b]))], position);
    return terms;
  }

  #power(base: Term[], exponent: Expression): Term[] {
    if (exponent.kind !== 'number' || !Number.isInteger(exponent.value) || exponent.value < 1) {
      throw refusal(this.#source, exponent.position, '^ needs a whole number from 1; put arithmetic inside I()');
    }
    let terms = base;
    for (let order = 1; order < Math.min(exponent.value, base.length); order++) {
      terms = this.#interact(base, terms, exponent.position);
    }
    return terms;
  }

  #binary(node: ExpressionOf<'binary'>, adding: boolean): Term[] {
    const { operator, position } = node;
    if (!['+', '-', '*', ':', '/', '^'].includes(operator)) {
      const remedy = operator === '~' ? 'a formula has only one' : 'put a condition inside I()';
      throw refusal(this.#source, position, `${quote(operator)} cannot join terms; ${remedy}`);
    }
    const left = this.expand(node.left, adding);
    if (operator === '-') return this.#without(left, node.right, adding);
    if (operator === '^') return this.#power(left, node.right);
    const right = this.expand(node.right, adding);
    if (operator === '+') return [...left, ...right];
    if (operator === '/') return [...left, ...this.#interact([union(left)], right, position)];
    const products = this.#interact(left, right, position);
    return operator === ':' ? products : [...left, ...right, ...products];
  }
}

/** A dot stands for each column of the table that is neither in the response nor in `excluded`. */
export function parseFormula(source: Source, table: Table, excluded: readonly string[] = []): Formula {
  const tree = parseExpression(source);
  if (tree.kind !== 'binary' || tree.operator !== '~') {
    throw refusal(source, 0, 'a formula has a response, a ~ and then terms, as in "y ~ x + z"');
  }
  const taken = new Set([...columnsIn(tree.left), ...excluded]);
  const others = table.columns.map((column) => column.name).filter((name) => !taken.has(name));
  const expansion = new Expansion(source, table, others);
  const terms = expansion.expand(tree.right, true).sort((a, b) => a.length - b.length);
  const used = union(terms);
  const variables = used.map((position) => expansion.variables[position]);
  const echo = variables.find((variable) => labelOf(variable) === labelOf(tree.left));
  if (echo) throw refusal(source, echo.position, `${labelOf(echo)} is the response, so remove it from the terms`);
  return {
    source,
    response: tree.left,
    intercept: expansion.intercept,
    variables,
    terms: terms.map((term) => term.map((position) => used.indexOf(position))),
  };
}

/**
 * Evaluates an expression on every row of a table. A gap in gives a gap out; a result that is not finite is refused.
 * A condition gives a factor with the levels FALSE and TRUE, and such a factor counts as 0 and 1 in arithmetic.
 */
import { quote, quoteList, suggest } from '../../wording.js';
import { type Column, cellAt, type FactorColumn, numberColumn, type Table } from '../table.js';
import { columnsIn, type Expression, type ExpressionOf } from './expression.js';
import { labelOf, numberLabel } from './label.js';
import { refusal, type Source } from './tokens.js';

interface Scope {
  readonly table: Table;
  readonly source: Source;
}

type Operation = (a: number, b: number) => number;

const FUNCTIONS = new Map<string, { apply(value: number): number; needs?: string }>([
  ['log', { apply: Math.log, needs: 'positive values' }],
  ['log2', { apply: Math.log2, needs: 'positive values' }],
  ['log10', { apply: Math.log10, needs: 'positive values' }],
  ['sqrt', { apply: Math.sqrt, needs: 'values that are not negative' }],
  ['exp', { apply: Math.exp }],
  ['abs', { apply: Math.abs }],
]);
const FUNCTION_NAMES = [...FUNCTIONS.keys(), 'I', 'factor'];
const ARITHMETIC = new Map<string, Operation>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['^', (a, b) => a ** b],
]);
const COMPARISONS = new Map<string, Operation>([
  ['==', (a, b) => Number(a === b)],
  ['!=', (a, b) => Number(a !== b)],
  ['<', (a, b) => Number(a < b)],
  ['<=', (a, b) => Number(a <= b)],
  ['>', (a, b) => Number(a > b)],
  ['>=', (a, b) => Number(a >= b)],
]);
const LOGICAL_LEVELS = ['FALSE', 'TRUE'];

/** The values of a number column, or 0 and 1 for a condition. Other factors have none. */
export function numbersOf(column: Column): Float64Array | undefined {
  if (column.type === 'number') return column.values;
  const values = column.levels.map((level) => LOGICAL_LEVELS.indexOf(level));
  return values.includes(-1) ? undefined : Float64Array.from(column.codes, (code) => values[code] ?? Number.NaN);
}

function condition(truths: Float64Array): FactorColumn {
  const codes = Int32Array.from(truths, (truth) => (Number.isNaN(truth) ? -1 : Number(truth !== 0)));
  return { type: 'factor', name: '', levels: LOGICAL_LEVELS, codes };
}

/** Levels are in numerical order, and values that print alike share one. */
function asFactor(column: Column): FactorColumn {
  if (column.type === 'factor') return column;
  const values = [...new Set(column.values)].filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
  const levels: string[] = [];
  const codeOf = new Map<number, number>();
  for (const value of values) {
    const level = numberLabel(value);
    if (level !== levels.at(-1)) levels.push(level);
    codeOf.set(value, levels.length - 1);
  }
  return {
    type: 'factor',
    name: '',
    levels,
    codes: Int32Array.from(column.values, (value) => codeOf.get(value) ?? -1),
  };
}

function numbers(node: Expression, scope: Scope, column = columnOf(node, scope)): Float64Array {
  const values = numbersOf(column);
  if (values) return values;
  const levels = column.type === 'factor' ? quoteList(column.levels, 4) : '';
  throw refusal(scope.source, node.position, `${labelOf(node)} holds text (${levels}), but numbers are needed here`);
}

function combine(left: Float64Array, right: Float64Array, operation: Operation): Float64Array {
  return left.map((a, row) => (Number.isNaN(a) || Number.isNaN(right[row]) ? Number.NaN : operation(a, right[row])));
}

/** Refuses the first row that has no gap among its inputs and yet no finite result. */
function finite(node: Expression, scope: Scope, values: Float64Array, inputs: Float64Array[], rule: string): Column {
  const row = values.findIndex((value, at) => !Number.isFinite(value) && !inputs.some((x) => Number.isNaN(x[at])));
  if (row < 0) return numberColumn('', values);
  const cells = columnsIn(node).map((name) => {
    const column = columnOf({ kind: 'name', name, position: node.position }, scope);
    return `, where column ${quote(name)} is ${cellAt(column, row)}`;
  });
  throw refusal(
    scope.source,
    node.position,
    `${labelOf(node)} has no value in row ${row + 1}${cells.join('')}; ${rule}`,
  );
}

function call(node: ExpressionOf<'call'>, scope: Scope): Column {
  const { name, operands, position } = node;
  if (!FUNCTION_NAMES.includes(name)) {
    throw refusal(scope.source, position, `no function ${quote(name)}; ${suggest(name, FUNCTION_NAMES)}`);
  }
  if (operands.length !== 1) throw refusal(scope.source, position, `${name}() takes one argument`);
  const operand = columnOf(operands[0], scope);
  const known = FUNCTIONS.get(name);
  if (!known) return name === 'factor' ? asFactor(operand) : operand;
  const input = numbers(operands[0], scope, operand);
  const rule = known.needs ? `${name}() needs ${known.needs}, so shift or correct the column` : 'rescale the column';
  return finite(node, scope, input.map(known.apply), [input], rule);
}

/** Each side's codes in the left side's levels, so that equal text gives equal numbers. */
function commonCodes(node: ExpressionOf<'binary'>, scope: Scope, sides: readonly FactorColumn[]): Float64Array[] {
  for (const [side, operand] of [node.left, node.right].entries()) {
    const { levels } = sides[1 - side];
    if (operand.kind !== 'string' || levels.includes(operand.value)) continue;
    throw refusal(
      scope.source,
      operand.position,
      `no level ${quote(operand.value)}; ${suggest(operand.value, levels)}`,
    );
  }
  const codeOf = new Map(sides[0].levels.map((level, code) => [level, code]));
  return sides.map(({ levels, codes }) =>
    Float64Array.from(codes, (code) => (code < 0 ? Number.NaN : (codeOf.get(levels[code]) ?? -1))),
  );
}

/** R's three-valued logic: FALSE & gap is FALSE, and TRUE | gap is TRUE. */
function connect(left: Float64Array, right: Float64Array, decisive: boolean): FactorColumn {
  const decides = (truth: number): boolean => !Number.isNaN(truth) && (truth !== 0) === decisive;
  const undecided = combine(left, right, () => Number(!decisive));
  return condition(undecided.map((truth, row) => (decides(left[row]) || decides(right[row]) ? +decisive : truth)));
}

function binary(node: ExpressionOf<'binary'>, scope: Scope): Column {
  const { operator } = node;
  const [first, second] = [columnOf(node.left, scope), columnOf(node.right, scope)];
  const [left, right] =
    (operator === '==' || operator === '!=') && first.type === 'factor' && second.type === 'factor'
      ? commonCodes(node, scope, [first, second])
      : [numbers(node.left, scope, first), numbers(node.right, scope, second)];
  if (operator === '&' || operator === '|') return connect(left, right, operator === '|');
  const comparison = COMPARISONS.get(operator);
  if (comparison) return condition(combine(left, right, comparison));
  const operation = ARITHMETIC.get(operator);
  if (!operation) throw refusal(scope.source, node.position, `${quote(operator)} has no meaning in arithmetic`);
  return finite(node, scope, combine(left, right, operation), [left, right], 'the result must be a finite number');
}

function unary(node: ExpressionOf<'unary'>, scope: Scope): Column {
  if (node.operator === '~') throw refusal(scope.source, node.position, '"~" has no meaning in arithmetic');
  const values = numbers(node.operand, scope);
  if (node.operator === '!') return condition(values.map((value) => (Number.isNaN(value) ? value : Number(!value))));
  return numberColumn('', node.operator === '-' ? values.map((value) => -value) : values);
}

function columnOf(node: Expression, scope: Scope): Column {
  const { rowCount, columns } = scope.table;
  switch (node.kind) {
    case 'number':
      return numberColumn('', new Float64Array(rowCount).fill(node.value));
    case 'logical':
      return condition(new Float64Array(rowCount).fill(Number(node.value)));
    case 'string':
      return { type: 'factor', name: '', levels: [node.value], codes: new Int32Array(rowCount) };
    case 'group':
      return columnOf(node.operand, scope);
    case 'unary':
      return unary(node, scope);
    case 'binary':
      return binary(node, scope);
    case 'call':
      return call(node, scope);
    case 'name':
      requireColumn(node, scope.table, scope.source);
      return columns[columns.findIndex((column) => column.name === node.name)];
  }
}

export function requireColumn({ name, position }: ExpressionOf<'name'>, table: Table, source: Source): void {
  const names = table.columns.map((column) => column.name);
  if (!names.includes(name)) throw refusal(source, position, `no column ${quote(name)}; ${suggest(name, names)}`);
}

/** The expression's value in each row, as a column that is named as R would name it. */
export function evaluate(expression: Expression, table: Table, source: Source): Column {
  return { ...columnOf(expression, { table, source }), name: labelOf(expression) };
}

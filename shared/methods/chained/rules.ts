/**
 * Rules that tie a column to others in its row: a formula that gives its gaps, and a condition outside which its gaps
 * stay. They are plain data, and `applyRules` works on any rows, each by itself.
 */
import { InputError } from '../../errors.js';
import { evaluate, numbersOf } from '../../table/formula/evaluate.js';
import { columnsIn, type Expression, parseExpression } from '../../table/formula/expression.js';
import { refusal, type Source } from '../../table/formula/tokens.js';
import { type Column, columnNamed, isGap, numberColumn, type Table } from '../../table/table.js';
import { quote, quoteList, quotePath } from '../../wording.js';
import { type Hazard, hazardAt } from './hazard.js';
import { codedValues, withValues } from './variable.js';

export interface Parsed {
  readonly source: Source;
  readonly expression: Expression;
}

export interface Rule {
  /** If the table lacks it, the rule adds it, as numbers. */
  readonly column: string;
  readonly formula?: Parsed;
  readonly condition?: Parsed;
  /** An observed value in the column shows that the condition holds. */
  readonly implied?: boolean;
  /** The column is this function of the formula's value. */
  readonly hazard?: Hazard;
  /** The column is 1 where the column of this name was observed, and 0 elsewhere. */
  readonly observedIn?: string;
  /** The column serves only as a predictor, and is in no result. */
  readonly auxiliary?: boolean;
}

export function parsed(option: string, text: string): Parsed {
  const source = { option, text };
  return { source, expression: parseExpression(source) };
}

export function inputsOf({ formula, condition }: Pick<Rule, 'formula' | 'condition'>): string[] {
  return [...new Set([formula, condition].flatMap((part) => (part ? columnsIn(part.expression) : [])))];
}

/** Each rule comes after those of its inputs. */
export function inDependencyOrder(rules: readonly Rule[]): Rule[] {
  const ruleOf = new Map(rules.map((rule) => [rule.column, rule]));
  const ordered = new Set<Rule>();
  const place = (rule: Rule | undefined, path: readonly string[]): void => {
    if (!rule || ordered.has(rule)) return;
    if (path.includes(rule.column)) {
      const cycle = quotePath([...path.slice(path.indexOf(rule.column)), rule.column]);
      const option = rule.formula ? 'derived' : 'applies';
      throw new InputError(`${option}: ${quote(rule.column)} depends on itself (${cycle}); remove one of these links`);
    }
    for (const input of inputsOf(rule)) place(ruleOf.get(input), [...path, rule.column]);
    ordered.add(rule);
  };
  for (const rule of rules) place(rule, []);
  return [...ordered];
}

/** For each ruled column, all the columns that it depends on, directly or not. `rules` are in dependency order. */
export function ancestry(rules: readonly Rule[]): Map<string, Set<string>> {
  const ancestors = new Map<string, Set<string>>();
  for (const rule of rules) {
    ancestors.set(rule.column, new Set(inputsOf(rule).flatMap((input) => [input, ...(ancestors.get(input) ?? [])])));
  }
  return ancestors;
}

/** 1 where a condition holds, 0 where it does not, and NaN where gaps leave it open. */
export function truthsOf({ expression, source }: Parsed, table: Table): Float64Array {
  const result = evaluate(expression, table, source);
  const truths = result.type === 'factor' ? numbersOf(result) : undefined;
  if (truths) return truths;
  throw refusal(source, expression.position, "this is not a condition; compare it with a value, as in smoker == 'yes'");
}

/** A formula's values, coded as `column` is. */
export function formulaValues({ expression, source }: Parsed, table: Table, column: Column): Float64Array {
  const result = evaluate(expression, table, source);
  const numbers = numbersOf(result);
  if (column.type === 'number' && numbers) return numbers;
  if (column.type === 'factor' && result.type === 'factor') {
    const codes = result.levels.map((level) => column.levels.indexOf(level));
    if (!codes.includes(-1)) return codedValues(result).map((code) => codes[code] ?? Number.NaN);
  }
  const kind = column.type === 'number' ? 'numbers' : `the levels ${quoteList(column.levels, 4)}`;
  throw refusal(
    source,
    expression.position,
    `column ${quote(column.name)} needs ${kind}; write a formula that gives them`,
  );
}

/** The formula sees only the wanted rows, so that it cannot fail in a row that has no use for it. */
function computed(rule: Rule, formula: Parsed, table: Table, column: Column, wanted: Uint8Array): Float64Array {
  const inputs = columnsIn(formula.expression);
  const hide = (input: Column): Column =>
    withValues(
      input,
      codedValues(input).map((value, row) => (wanted[row] ? value : Number.NaN)),
    );
  const columns = table.columns.map((input) => (inputs.includes(input.name) ? hide(input) : input));
  const values = formulaValues(formula, { ...table, columns }, column);
  const { hazard } = rule;
  return hazard ? values.map((time) => hazardAt(hazard, time)) : values;
}

function ruledColumn(rule: Rule, observed: Table, current: Table): Column {
  const { column: name, formula, condition, observedIn } = rule;
  const blank = new Float64Array(observed.rowCount).fill(Number.NaN);
  if (observedIn !== undefined) {
    const answers = columnNamed(observed, observedIn, 'applies');
    return numberColumn(
      name,
      blank.map((_, row) => Number(!isGap(answers, row))),
    );
  }
  const column = observed.columns.find((other) => other.name === name) ?? numberColumn(name, blank);
  const known = codedValues(column);
  const truths = condition && truthsOf(condition, current);
  const wanted = new Uint8Array(known.length).map(
    (_, row) => +(Number.isNaN(known[row]) && (!truths || truths[row] === 1)),
  );
  const values = formula
    ? computed(rule, formula, current, column, wanted)
    : codedValues(columnNamed(current, name, 'applies'));
  return withValues(
    column,
    known.map((value, row) => (wanted[row] ? values[row] : value)),
  );
}

/**
 * `drawn` holds the rows of `observed` with a draw in each gap, also where a column may turn out not to apply.
 * In the result, formulas have filled their columns' gaps, and draws that do not apply are gaps again.
 * A formula or a condition that meets a gap leaves a gap. `rules` are in dependency order.
 */
export function applyRules(rules: readonly Rule[], observed: Table, drawn: Table): Table {
  return rules.reduce((current, rule) => withColumn(current, ruledColumn(rule, observed, current)), drawn);
}

/** Replaces the column of the same name, or adds one at the end. */
export function withColumn(table: Table, column: Column): Table {
  const place = table.columns.findIndex(({ name }) => name === column.name);
  return { ...table, columns: place < 0 ? [...table.columns, column] : table.columns.with(place, column) };
}

/** The rows in which an observed value shows that a condition holds, and yet the drawn values deny it. */
export function deniedRows(rules: readonly Rule[], observed: Table, ruled: Table): Set<number> {
  const denied = new Set<number>();
  for (const { column: name, condition, implied } of rules) {
    if (!condition || !implied) continue;
    const column = columnNamed(observed, name, 'applies');
    const truths = truthsOf(condition, ruled);
    for (let row = 0; row < truths.length; row++) if (truths[row] !== 1 && !isGap(column, row)) denied.add(row);
  }
  return denied;
}

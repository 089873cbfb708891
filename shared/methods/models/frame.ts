/** A model's variables, evaluated on every row of a table. Whatever can be refused without fitting is refused here. */
import { InputError } from '../../errors.js';
import { checkDesign } from '../../table/formula/design.js';
import { evaluate } from '../../table/formula/evaluate.js';
import { columnsIn, type Expression } from '../../table/formula/expression.js';
import { type Formula, parseFormula } from '../../table/formula/formula.js';
import { refusal } from '../../table/formula/tokens.js';
import { type Column, columnNamed, gapCount, type NumberColumn, numberColumn, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import { cox } from './cox.js';
import type { Family } from './family.js';
import { linear } from './linear.js';
import { logistic } from './logistic.js';
import { poisson } from './poisson.js';

export const FAMILY_NAMES = ['linear', 'logistic', 'poisson', 'cox'] as const;

const families: Record<(typeof FAMILY_NAMES)[number], Family> = { linear, logistic, poisson, cox };

export interface ModelSpec {
  /** A formula, such as `y ~ a * b + log(x)`. */
  readonly model: string;
  readonly family: (typeof FAMILY_NAMES)[number];
  /** Columns that a dot in the formula does not stand for. */
  readonly exclude?: readonly string[];
}

export interface ModelFrame {
  readonly family: Family;
  /** A survival model's baseline hazard counts as its intercept. */
  readonly formula: Formula;
  readonly response: readonly NumberColumn[];
  readonly variables: Table;
  /** The table's columns that the model reads. */
  readonly inputs: readonly Column[];
}

function responseParts({ response, source }: Formula, family: Family): readonly Expression[] {
  const parts = response.kind === 'call' && response.name === 'Surv' ? response.operands : undefined;
  if (family.survival && parts?.length !== 2) {
    throw refusal(source, response.position, 'the response of a Cox model is written Surv(time, status)');
  }
  if (!family.survival && parts) throw refusal(source, response.position, 'Surv() needs the family "cox"');
  return parts ?? [response];
}

export function modelFrame(table: Table, spec: ModelSpec): ModelFrame {
  const family = families[spec.family];
  const source = { option: 'model', text: spec.model };
  const parsed = parseFormula(source, table, spec.exclude);
  if (parsed.terms.length === 0 && (family.survival || !parsed.intercept)) {
    throw new InputError('model: there is nothing to estimate; add a term after the ~');
  }
  const formula = { ...parsed, intercept: parsed.intercept || family.survival };
  const parts = responseParts(formula, family).map((part) => evaluate(part, table, source));
  const response = family.readResponse(parts).map((values, index) => numberColumn(parts[index].name, values));
  const variables = { ...table, columns: formula.variables.map((variable) => evaluate(variable, table, source)) };
  const names = new Set([formula.response, ...formula.variables].flatMap(columnsIn));
  const inputs = [...names].map((name) => columnNamed(table, name, 'model'));
  const empty = inputs.find((column) => gapCount(column) === table.rowCount);
  if (empty) throw new InputError(`model: column ${quote(empty.name)} has no values; remove it from the formula`);
  checkDesign(formula, variables, 'model');
  return { family, formula, response, variables, inputs };
}

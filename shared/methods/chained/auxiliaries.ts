/** Predictors that the table lacks: those of skip logic, and those that stand for a survival outcome. */
import { evaluate } from '../../table/formula/evaluate.js';
import { labelOf } from '../../table/formula/label.js';
import { columnNamed, isGap, type Table } from '../../table/table.js';
import { cox } from '../models/cox.js';
import { nelsonAalen } from './hazard.js';
import { distinctCount } from './methods.js';
import { inputsOf, type Parsed, parsed, type Rule, truthsOf } from './rules.js';

/** A column is taken to be asked only where it applies if no larger share of the other rows has a value. */
const STRAY_SHARE = 0.05;

/** A function of one factor, or of one number with two values, says nothing that the column's own features do not. */
function isSpanned(formula: Parsed, table: Table): boolean {
  const columns = inputsOf({ formula }).map((name) => columnNamed(table, name, formula.source.option));
  return columns.length === 1 && (columns[0].type === 'factor' || distinctCount(columns[0], 2) <= 2);
}

function indicator(formula: Parsed, table: Table): Rule[] {
  return isSpanned(formula, table) ? [] : [{ column: `(${labelOf(formula.expression)})`, formula, auxiliary: true }];
}

/**
 * Whether some value is observed where the condition is open, as it may always be in new rows, and values are (all but)
 * absent where it fails.
 */
export function answersImply(name: string, condition: Parsed, table: Table, forNewRows = false): boolean {
  const column = columnNamed(table, name, 'applies');
  const truths = truthsOf(condition, table);
  const answered = truths.filter((_, row) => !isGap(column, row));
  const failing = (values: Float64Array): number => values.filter((truth) => truth === 0).length;
  return (forNewRows || answered.includes(Number.NaN)) && failing(answered) <= STRAY_SHARE * failing(truths);
}

/**
 * A column that does not apply predicts as a constant, and an indicator of its condition gives those rows their own
 * mean. Where an answer implies the condition, the lack of one is evidence against it, which its inputs learn from.
 */
export function skipAuxiliaries(rules: readonly Rule[], table: Table): Rule[] {
  const all = rules.flatMap(({ column, condition, implied }) => [
    ...(condition ? indicator(condition, table) : []),
    ...(implied ? [{ column: `observed(${column})`, observedIn: column, auxiliary: true }] : []),
  ]);
  return [...new Map(all.map((rule) => [rule.column, rule])).values()];
}

export interface SurvivalTerms {
  readonly rules: readonly Rule[];
  /** The predictors that stand for the outcome, and the time column that they replace, if one column gives the time. */
  readonly predictors: readonly string[];
  readonly replaced: readonly string[];
}

/** `response` holds the two arguments of `Surv`. An outcome that reads a column outside `known` brings nothing. */
export function survivalTerms(response: readonly string[], table: Table, known: ReadonlySet<string>): SurvivalTerms {
  const parts = response.map((text) => parsed('model', text));
  const inputs = parts.map((formula) => inputsOf({ formula }));
  if (parts.length === 0 || !inputs.flat().every((name) => known.has(name))) {
    return { rules: [], predictors: [], replaced: [] };
  }
  const columns = parts.map(({ expression, source }) => evaluate(expression, table, source));
  const [times, events] = cox.readResponse(columns);
  const hazard = {
    column: `hazard(${response[0]})`,
    formula: parts[0],
    hazard: nelsonAalen(times, events),
    auxiliary: true,
  };
  const event = indicator(parts[1], table);
  return {
    rules: [hazard, ...event],
    predictors: [hazard.column, ...(event.length > 0 ? [event[0].column] : inputs[1])],
    replaced: inputs[0].length === 1 ? inputs[0] : [],
  };
}

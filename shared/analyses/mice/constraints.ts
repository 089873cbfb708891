/** The options that constrain `mice` and choose its predictors, and the rules that they make. */
import * as z from 'zod';
import { byName } from '../../by-name.js';
import { InputError } from '../../errors.js';
import { answersImply } from '../../methods/chained/auxiliaries.js';
import type { Bounds } from '../../methods/chained/problem.js';
import { applyRules, inDependencyOrder, parsed, type Rule } from '../../methods/chained/rules.js';
import { labelOf } from '../../table/formula/label.js';
import { columnNamed, compareCodePoints, type Table } from '../../table/table.js';
import { quote } from '../../wording.js';

/** Flags arrive as text, in which an empty end or the word null stands for no bound. */
const end = z.preprocess(
  (given: number | null) => (['', 'null'].includes(String(given)) ? null : given),
  z.number().nullable(),
);

export const constraintFields = {
  bounds: byName(z.tuple([end, end]))
    .default({})
    .describe("lowest and highest value of a column's imputations; either may be null")
    .meta({ placeholder: 'column=low,high' }),
  derived: byName(z.string())
    .default({})
    .describe('formula that gives the gaps of a column, or a new column, from others in its row')
    .meta({ placeholder: 'column=formula' }),
  applies: byName(z.string())
    .default({})
    .describe('condition for the rows in which a column is imputed; elsewhere its gaps stay')
    .meta({ placeholder: 'column=condition' }),
  predictors: byName(z.array(z.string()))
    .default({})
    .describe('the columns that a column is imputed from; by default all the others')
    .meta({ placeholder: 'column=list' }),
  minCorrelation: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe('impute a column only from those that correlate by more than this with it or with its gaps'),
  cluster: z
    .string()
    .optional()
    .describe('column that names the clusters; numbers are then imputed by the two-level method')
    .meta({ placeholder: 'column' }),
};

type ConstraintOptions = z.output<z.ZodObject<typeof constraintFields>>;
type Pairs<Value> = readonly (readonly [column: string, value: Value])[];

export interface Constraints {
  readonly bounds?: Pairs<readonly [low: number | null, high: number | null]>;
  readonly derived?: Pairs<string>;
  readonly applies?: Pairs<string>;
  readonly predictors?: Pairs<readonly string[]>;
  readonly minCorrelation?: number;
  readonly cluster?: string;
  /** The time and the status of a Cox model. */
  readonly survival?: readonly string[];
  /** When a saved model is applied: the columns that have gaps in the new rows. */
  readonly targets?: readonly string[];
}

/** A response of any other form is refused with the model. */
function survivalOf(model: string): string[] {
  const { expression } = parsed('model', model);
  const response = expression.kind === 'binary' && expression.operator === '~' ? expression.left : undefined;
  const isSurvival = response?.kind === 'call' && response.name === 'Surv' && response.operands.length === 2;
  return isSurvival ? response.operands.map(labelOf) : [];
}

/** `models` are the formulas to be fitted. The first with a survival outcome brings it into the imputation. */
export function constraintsOf(options: ConstraintOptions, models: readonly string[]): Constraints {
  return {
    bounds: Object.entries(options.bounds),
    derived: Object.entries(options.derived),
    applies: Object.entries(options.applies),
    // The flag `column=` gives one empty name, and means no predictors.
    predictors: Object.entries(options.predictors).map(([name, list]) => [name, list.filter((item) => item !== '')]),
    minCorrelation: options.minCorrelation,
    ...(options.cluster !== undefined && { cluster: options.cluster }),
    survival: models.map(survivalOf).find((parts) => parts.length > 0) ?? [],
  };
}

/** A date is rounded after it is drawn, so its bounds are whole days. */
export function boundsOf(table: Table, { bounds = [] }: Constraints): Map<string, Bounds> {
  return new Map(
    bounds.map(([name, ends]) => {
      const column = columnNamed(table, name, 'bounds');
      const [low, high] = [ends[0] ?? Number.NEGATIVE_INFINITY, ends[1] ?? Number.POSITIVE_INFINITY];
      if (column.type !== 'number')
        throw new InputError(`bounds: column ${quote(name)} holds text; bound only numbers`);
      if (!(low < high))
        throw new InputError(
          `bounds: ${quote(name)} runs from ${low} to ${high}; put the lower end first, and make the ends differ`,
        );
      return [name, column.format === 'date' ? [Math.ceil(low), Math.floor(high)] : [low, high]];
    }),
  );
}

/** The user's rules, in dependency order, and the table with all that they give from observed cells alone. */
export function rulesOf(
  table: Table,
  { derived = [], applies = [], targets }: Constraints,
): { rules: Rule[]; known: Table } {
  const formulas = new Map(derived.map(([name, text]) => [name, parsed('derived', text)]));
  const conditions = new Map(applies.map(([name, text]) => [name, parsed('applies', text)]));
  for (const name of conditions.keys()) if (!formulas.has(name)) columnNamed(table, name, 'applies');
  const names = [...new Set([...formulas.keys(), ...conditions.keys()])].sort(compareCodePoints);
  const ordered = inDependencyOrder(
    names.map((column) => ({ column, formula: formulas.get(column), condition: conditions.get(column) })),
  );
  const known = applyRules(ordered, table, table);
  const rules = ordered.map((rule) =>
    rule.condition && !rule.formula
      ? { ...rule, implied: answersImply(rule.column, rule.condition, known, targets !== undefined) }
      : rule,
  );
  return { rules, known };
}

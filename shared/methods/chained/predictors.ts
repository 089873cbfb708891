/** Which variables may predict a column, given the rules and the user's choices. */
import type { Column } from '../../table/table.js';
import type { SurvivalTerms } from './auxiliaries.js';
import { ancestry, type Rule } from './rules.js';
import { correlationScreen } from './screening.js';

export interface PredictorChoices {
  readonly rules?: readonly Rule[];
  readonly predictors?: ReadonlyMap<string, readonly string[]>;
  /** Screens the predictors of the columns that `predictors` does not name. */
  readonly minCorrelation?: number;
  readonly survival?: SurvivalTerms;
}

/** Gives a column's predictors, as places in `columns`. */
export function predictorChooser(
  columns: readonly Column[],
  choices: PredictorChoices,
): (target: number) => Int32Array {
  const { rules = [], predictors, minCorrelation, survival } = choices;
  const ancestors = ancestry(rules);
  const evidence = new Map(
    rules.flatMap(({ column, observedIn }) => (observedIn === undefined ? [] : [[column, observedIn]])),
  );
  const screen = minCorrelation ? correlationScreen(columns, minCorrelation) : undefined;
  const everyone = Int32Array.from(columns.keys());
  return (target) => {
    const own = columns[target].name;
    const chosen = predictors?.get(own);
    const passes = screen?.(target);
    const wantsOutcome = !chosen || chosen.some((name) => survival?.replaced.includes(name));
    return everyone.filter((index) => {
      const { name } = columns[index];
      if (index === target || ancestors.get(name)?.has(own) || survival?.replaced.includes(name)) return false;
      const answers = evidence.get(name);
      if (answers !== undefined) return ancestors.get(answers)?.has(own);
      if (wantsOutcome && survival?.predictors.includes(name)) return true;
      return chosen ? chosen.includes(name) : (passes?.(index) ?? true);
    });
  };
}

/** The values to try for the parameters that the grid leaves out. They come from all rows, and are the same in every fold. */
import { codeTraining, fitSteps, imputerNamed, type StepSettings } from '../../methods/steps/steps.js';
import type { ParameterValue } from '../../methods/tuning/parameter.js';
import type { Table } from '../../table/table.js';
import { defineTask, type Job, type Shared } from '../define.js';
import { type Candidates, IMPUTER_PREFIX, imputerNames, splitPoint } from './grid.js';
import { learnerNamed } from './learners.js';
import type { CvOptions } from './options.js';
import { type Problem, predictorsAt } from './problem.js';

type Entries = (readonly [string, readonly ParameterValue[]])[];

interface Input {
  readonly problem: Problem;
  readonly steps: StepSettings;
}

/** The folds and the refit report whatever there is to warn of. */
const ignore = (): void => {};

export const imputerDefaultsTask = defineTask(
  'cv.imputerDefaults',
  (table: Table, { problem, steps, given }: Input & { given: Entries }): Entries => {
    const { data } = codeTraining(predictorsAt(table, problem), steps, ignore);
    return Object.entries(imputerNamed(steps.imputer).defaults(data, Object.fromEntries(given)));
  },
);

export const learnerDefaultsTask = defineTask(
  'cv.learnerDefaults',
  (table, { problem, steps }: Input, random): Entries => {
    const { x } = fitSteps(predictorsAt(table, problem), steps, { random: random.derive('defaults'), warn: ignore });
    return Object.entries(learnerNamed(problem.learner).defaults({ x, y: problem.y, classes: problem.classes.length }));
  },
);

/** The learner's defaults see the data after mean imputation and the grid's first scaling and smallest projection. */
export async function withDefaults(
  job: Job,
  problem: Shared<Problem>,
  options: CvOptions,
  given: Candidates,
): Promise<Candidates> {
  const first = [...given].map(([name, values]) => [
    name,
    name === 'project.dimension' ? values.map(Number).reduce((a, b) => Math.min(a, b)) : values[0],
  ]);
  const { steps } = splitPoint(options, { ...Object.fromEntries(first), impute: 'mean' });
  const lacksAny = (parameters: object, prefix = ''): boolean =>
    Object.keys(parameters).some((name) => !given.has(prefix + name));
  const ofImputers = [...given].flatMap(
    ([name, values]): Entries => (name.startsWith(IMPUTER_PREFIX) ? [[name.slice(IMPUTER_PREFIX.length), values]] : []),
  );
  const imputerInputs = imputerNames(options)
    .filter((imputer) => lacksAny(imputerNamed(imputer).parameters, IMPUTER_PREFIX))
    .map((imputer) => ({ problem, steps: { ...steps, imputer }, given: ofImputers }));
  const learnerInputs = lacksAny(learnerNamed(options.learner).parameters) ? [{ problem, steps }] : [];
  const [forImputers, forLearner] = await Promise.all([
    job.map(imputerDefaultsTask, imputerInputs, 'planning'),
    job.map(learnerDefaultsTask, learnerInputs, 'planning'),
  ]);
  const prefixed = forImputers.flat().map(([name, values]) => [IMPUTER_PREFIX + name, values] as const);
  const defaults = [...forLearner.flat(), ...prefixed].map(([name, values]) => [name, [...new Set(values)]] as const);
  return new Map([...defaults, ...given]);
}

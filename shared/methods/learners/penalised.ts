/** Linear, logistic and multinomial regression under the elastic-net penalty. Points that differ in λ share a path. */
import { InputError } from '../../errors.js';
import type { Penalty } from '../penalised/minimise.js';
import { defaultLambdas, fitPath, type LinearModel, predictLinear } from '../penalised/path.js';
import type { Parameter, Point } from '../tuning/parameter.js';
import type { Examples, FitContext, Learner } from './learner.js';

const LAMBDA: Parameter = { type: 'number', min: 0, simpler: 'larger', description: 'weight of the penalty' };
const ALPHA: Parameter = {
  type: 'number',
  min: 0,
  max: 1,
  simpler: 'larger',
  description: "the lasso's share of the penalty; the rest is ridge",
};

interface Kind {
  readonly name: string;
  readonly target: 'number' | 'factor';
  readonly parameters: Learner['parameters'];
  /** The default, or the fixed value if it is not a parameter. */
  readonly alpha: number;
  readonly maxClasses?: number;
}

function penalisedLearner({ name, target, parameters, alpha, maxClasses }: Kind): Learner<LinearModel> {
  const penaltyAt = (point: Point): Penalty => ({ lambda: 0, alpha, ...point });
  function fitAll(
    examples: Examples,
    points: readonly Point[],
    context: FitContext,
    emit: Parameters<typeof fitPath>[4],
  ): void {
    if (maxClasses !== undefined && examples.classes > maxClasses) {
      throw new InputError(
        `learner: ${name} takes two classes, and the target has ${examples.classes}; use multinomial`,
      );
    }
    const penalties = points.map(penaltyAt);
    const lambdas = penalties.map(({ lambda }) => lambda);
    fitPath(examples, lambdas, penalties[0].alpha, (warning) => context.warn(warning), emit);
  }
  const path: Learner['path'] = {
    parameters: ['lambda'],
    predict(examples, points, x, context, emit): void {
      fitAll(examples, points, context, (index, model) => {
        emit(index, model instanceof Error ? model : predictLinear(model, x));
      });
    },
  };
  return {
    name,
    targets: [target],
    parameters,
    defaults: (examples) => ({
      ...('lambda' in parameters && { lambda: defaultLambdas(examples, alpha) }),
      ...('alpha' in parameters && { alpha: [alpha] }),
    }),
    fit(examples, point, context): LinearModel {
      const models: (LinearModel | Error)[] = [];
      fitAll(examples, [point], context, (_, model) => models.push(model));
      if (models[0] instanceof Error) throw models[0];
      return models[0];
    },
    predict: predictLinear,
    ...('lambda' in parameters && { path }),
    coefficients: (model) => model.coefficients,
  };
}

const both = { lambda: LAMBDA, alpha: ALPHA };

export const linear = penalisedLearner({ name: 'linear', target: 'number', parameters: {}, alpha: 1 });
export const ridge = penalisedLearner({ name: 'ridge', target: 'number', parameters: { lambda: LAMBDA }, alpha: 0 });
export const lasso = penalisedLearner({ name: 'lasso', target: 'number', parameters: { lambda: LAMBDA }, alpha: 1 });
export const elasticnet = penalisedLearner({ name: 'elasticnet', target: 'number', parameters: both, alpha: 0.5 });
export const logistic = penalisedLearner({
  name: 'logistic',
  target: 'factor',
  parameters: both,
  alpha: 1,
  maxClasses: 2,
});
export const multinomial = penalisedLearner({ name: 'multinomial', target: 'factor', parameters: both, alpha: 1 });

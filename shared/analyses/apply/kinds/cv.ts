/** The model that `cv` saves: the winner with its steps, refitted to all rows. */
import * as z from 'zod';
import { featureNames } from '../../../methods/steps/coding.js';
import type { Scaling } from '../../../methods/steps/scaling.js';
import { columnOf, makeMatrix } from '../../../numerics/matrix.js';
import { type Pipeline, predictionOf, predictionsTable } from '../../cv/pipeline.js';
import { defineTask } from '../../define.js';
import { alignedBlock, type BlockInput, joinBlocks, mapBlocks } from '../blocks.js';
import { levelCount } from '../columns.js';
import type { ModelKind, SavedModel } from '../kind.js';
import { finiteFloat64s, finiteMatrix } from '../stored.js';
import { isStoredImputer } from './stored-imputers.js';
import { storedLearners } from './stored-learners.js';
import { point } from './stored-parts.js';

const scaling = z.strictObject({ centres: finiteFloat64s, spreads: finiteFloat64s });

const predictor = z.strictObject({
  name: z.string(),
  levels: z.array(z.string()),
  seen: z.array(z.boolean()),
  empty: z.boolean(),
  firstIndicator: z.literal([0, 1]),
});

const schema = z.strictObject({
  learner: z.string(),
  point,
  target: z.string(),
  classes: z.array(z.string()),
  steps: z.strictObject({
    predictors: z.array(predictor),
    imputation: z.strictObject({ imputer: z.string(), scaling, model: z.unknown() }),
    scaling: scaling.nullable(),
    projection: finiteMatrix.nullable(),
  }),
  model: z.unknown(),
});

function scales(given: Scaling | null, width: number): boolean {
  return !given || (given.centres.length === width && given.spreads.length === width);
}

/** The model of a plug-in's learner is the plug-in's to check. */
function isConsistent({ columns, data: { learner, classes, steps, model } }: SavedModel<Pipeline>): boolean {
  const { predictors, imputation, projection } = steps;
  const levels = columns.map(levelCount);
  const features = featureNames(predictors).length;
  const stored = storedLearners.get(learner)?.(projection?.columns ?? features, classes.length) ?? z.unknown();
  return (
    predictors.length === columns.length &&
    predictors.every((it, j) => it.name === columns[j].name && it.levels.length === levels[j]) &&
    scales(imputation.scaling, columns.length) &&
    scales(steps.scaling, features) &&
    (!projection || projection.rows === features) &&
    isStoredImputer(imputation.imputer, imputation.model, levels) &&
    stored.safeParse(model).success
  );
}

const predictTask = defineTask('apply.cv', (table, input: BlockInput<Pipeline>, root) => {
  const warnings: string[] = [];
  const context = { random: root.derive('predict'), warn: (warning: string): void => void warnings.push(warning) };
  const prediction = predictionOf(input.model.data, alignedBlock(table, input), context);
  return { columns: Array.from({ length: prediction.columns }, (_, j) => columnOf(prediction, j).slice()), warnings };
});

export const cvKind: ModelKind<Pipeline> = {
  schema,
  isConsistent,
  learners: ({ learner }) => [learner],
  tasks: [predictTask],
  async apply(job, table, model): ReturnType<ModelKind['apply']> {
    const blocks = await mapBlocks(job, predictTask, table, model);
    const prediction = makeMatrix(table.rowCount, blocks[0].columns.length);
    for (const [j, values] of joinBlocks(blocks).entries()) columnOf(prediction, j).set(values);
    const warnings = blocks.flatMap((block) => block.warnings);
    const predictions = predictionsTable(model.data, table, prediction, (warning) => void warnings.push(warning));
    return { tables: { predictions }, headline: ['predictions'], warnings };
  },
};

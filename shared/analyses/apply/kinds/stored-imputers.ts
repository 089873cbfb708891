/** How each single-imputation method's model is stored. `levels` is each column's number of levels, or 0 for numbers. */
import * as z from 'zod';
import type { Coding } from '../../../methods/imputers/level-coding.js';
import { columnOf } from '../../../numerics/matrix.js';
import { areIndices, count, finiteFloat64s, finiteMatrix, int32s, matrix } from '../stored.js';
import { forest, moments, neighbourPoint, vector } from './stored-parts.js';

type Levels = readonly number[];

const MOST_FOREST_ROUNDS = 100;

function featureCount(coding: Coding): number {
  return coding.reduce((sum, { width }) => sum + width, 0);
}

function codingFor(levels: Levels): z.ZodType<Coding> {
  const isSound = (coding: Coding): boolean => {
    let next = 0;
    return coding.every((column, j) => {
      const follows = column.start === next;
      next += column.width;
      return follows && column.width === Math.max(1, column.levels.length) && areIndices(column.levels, levels[j]);
    });
  };
  return z
    .array(z.strictObject({ start: count, width: count, levels: z.array(count) }))
    .length(levels.length)
    .refine(isSound);
}

function typical(levels: Levels): z.ZodType {
  return finiteFloat64s.refine(
    (values) => values.length === levels.length && levels.every((size, j) => !size || areIndices([values[j]], size)),
  );
}

function regression(levels: Levels): z.ZodType {
  const step = z.strictObject({
    column: count,
    predictors: int32s,
    coefficients: finiteMatrix,
    sigma: z.number().min(0),
    restrained: z.boolean(),
  });
  return z
    .strictObject({ coding: codingFor(levels), moments: z.array(moments), steps: z.array(step) })
    .refine(
      (model) =>
        model.moments.length === featureCount(model.coding) &&
        model.steps.every(
          ({ column, predictors, coefficients }) =>
            areIndices(predictors, model.moments.length + 1) &&
            coefficients.rows === predictors.length &&
            coefficients.columns === model.coding[column]?.width,
        ),
    );
}

function neighbours(levels: Levels): z.ZodType {
  const isCell = (cell: number, size: number): boolean =>
    Number.isNaN(cell) || (size === 0 ? Number.isFinite(cell) : areIndices([cell], size));
  const data = z.strictObject({
    x: matrix.refine(
      (x) =>
        x.rows > 0 &&
        x.columns === levels.length &&
        levels.every((size, j) => columnOf(x, j).every((cell) => isCell(cell, size))),
    ),
    levels: z.array(count).refine((stored) => stored.join() === levels.join()),
    names: z.array(z.string()).length(levels.length),
  });
  return z.strictObject({ data, point: neighbourPoint.extend({ correlation: z.number().min(0).optional() }) });
}

const components = z.strictObject({
  values: finiteFloat64s,
  loadings: finiteMatrix,
  means: finiteFloat64s,
  names: z.array(z.string()),
});

function lowRank(levels: Levels, model: z.ZodType<z.output<typeof components>>): z.ZodType {
  return z
    .strictObject({ coding: codingFor(levels), model })
    .refine(
      ({ coding, model: { values, loadings, means, names } }) =>
        loadings.rows === values.length &&
        [loadings.columns, means.length, names.length].every((width) => width === featureCount(coding)),
    );
}

function normal(levels: Levels): z.ZodType {
  const model = z.strictObject({
    centres: finiteFloat64s,
    scales: finiteFloat64s.refine((scales) => scales.every((scale) => scale > 0)),
    mean: finiteFloat64s,
    covariance: finiteMatrix,
  });
  return z
    .strictObject({ coding: codingFor(levels), model })
    .refine(({ coding, model: { centres, scales, mean, covariance } }) =>
      [centres.length, scales.length, mean.length, covariance.rows, covariance.columns].every(
        (width) => width === featureCount(coding),
      ),
    );
}

function forests(levels: Levels): z.ZodType {
  const column = count.max(levels.length - 1);
  const recipe = z
    .strictObject({ column, predictors: z.array(column), scores: z.array(finiteFloat64s.optional()) })
    .refine(({ predictors, scores }) =>
      scores.every(
        (score, j) => !score || (score.length > 0 && vector(levels[predictors[j]]).safeParse(score).success),
      ),
    );
  const step = z
    .strictObject({ recipe, forest: z.unknown() })
    .refine((it) => forest(it.recipe.predictors.length, levels[it.recipe.column] ?? 0).safeParse(it.forest).success);
  return z.strictObject({ typical: typical(levels), rounds: count.max(MOST_FOREST_ROUNDS), steps: z.array(step) });
}

export const storedImputers: ReadonlyMap<string, (levels: Levels) => z.ZodType> = new Map([
  ['mean', typical],
  ['regression', regression],
  ['stochastic', regression],
  ['em', normal],
  ['knn', neighbours],
  ['svd', (levels: Levels) => lowRank(levels, components)],
  ['softimpute', (levels: Levels) => lowRank(levels, components.extend({ lambda: z.number().positive() }))],
  ['forest', forests],
]);

export function isStoredImputer(method: string, model: unknown, levels: Levels): boolean {
  return storedImputers.get(method)?.(levels).safeParse(model).success ?? false;
}

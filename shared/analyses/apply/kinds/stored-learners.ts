/** How each built-in learner's model is stored, for `width` features and a number of classes, or 0 for regression. */
import * as z from 'zod';
import { areIndices, matrix } from '../stored.js';
import { forest, matrixOfWidth, neighbourPoint, targets, vector } from './stored-parts.js';

/** The intercept of a class that no training row has is −∞. */
function linear(width: number, classes: number): z.ZodType {
  const coefficients = matrix.refine(
    ({ rows, columns }) => rows === width + 1 && columns === (classes > 2 ? classes : 1),
  );
  return z.strictObject({ coefficients, classes: z.literal(classes) });
}

function neighbours(width: number, classes: number): z.ZodType {
  const examples = z.strictObject({ x: matrixOfWidth(width), y: targets(classes), classes: z.literal(classes) });
  return z
    .strictObject({ examples, point: neighbourPoint })
    .refine(({ examples: { x, y }, point }) => width > 0 && x.rows === y.length && point.k <= x.rows);
}

function layered(width: number, classes: number): z.ZodType {
  const seen = z.array(z.number()).refine((y) => y.length > 0 && (classes === 0 || areIndices(y, classes)));
  return z
    .strictObject({ points: z.array(vector(width)).min(1), targets: z.array(seen), classes: z.literal(classes) })
    .refine((model) => model.points.length === model.targets.length);
}

export const storedLearners: ReadonlyMap<string, (width: number, classes: number) => z.ZodType> = new Map([
  ['layered', layered],
  ['knn', neighbours],
  ['forest', forest],
  ['linear', linear],
  ['ridge', linear],
  ['lasso', linear],
  ['elasticnet', linear],
  ['logistic', linear],
  ['multinomial', linear],
]);

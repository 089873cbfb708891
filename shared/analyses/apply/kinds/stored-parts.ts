/** The stored forms that imputers and learners share. Each schema is made for the sizes that its model must have. */
import * as z from 'zod';
import type { Tree } from '../../../numerics/tree.js';
import { areIndices, finiteFloat64s, finiteMatrix, float64s, int32s } from '../stored.js';

export const point = z.record(z.string(), z.union([z.number(), z.string(), z.boolean()]));

export const neighbourPoint = z.strictObject({
  k: z.int().min(1),
  q: z.number().min(1).max(10).optional(),
  kernel: z.enum(['uniform', 'gaussian', 'tricube', 'inverse']).optional(),
  bandwidth: z.number().positive().optional(),
});

export const moments = z.strictObject({ centre: z.number(), spread: z.number().positive() });

export function vector(length: number): z.ZodType {
  return finiteFloat64s.refine((values) => values.length === length);
}

export function matrixOfWidth(width: number): typeof finiteMatrix {
  return finiteMatrix.refine(({ columns }) => columns === width);
}

/** Numbers if `classes` is 0, and otherwise indices of classes. */
export function targets(classes: number): typeof finiteFloat64s {
  return finiteFloat64s.refine((y) => y.length > 0 && (classes === 0 || areIndices(y, classes)));
}

const tree = z.strictObject({
  features: int32s,
  children: int32s,
  values: float64s,
  starts: int32s,
  counts: int32s,
  rows: int32s,
  weights: z.custom<Uint8Array>((value) => value instanceof Uint8Array),
  gains: float64s,
});

/** Children come after their parent, so every descent ends. */
function isSoundTree(given: Tree, width: number, classes: number, trainingRows: number): boolean {
  const { features, children, values, starts, counts, rows, weights } = given;
  const nodes = features.length;
  const isSoundNode = (feature: number, node: number): boolean => {
    if (feature >= 0) return feature < width && children[node] > node && children[node] + 1 < nodes;
    if (classes === 0) return Number.isFinite(values[node]);
    if (values[node] !== -1) return areIndices([values[node]], classes);
    return starts[node] >= 0 && counts[node] > 0 && starts[node] + counts[node] <= rows.length;
  };
  const sized = nodes > 0 && [children, values, starts, counts].every(({ length }) => length === nodes);
  return sized && weights.length === trainingRows && areIndices(rows, trainingRows) && features.every(isSoundNode);
}

export function forest(width: number, classes: number): z.ZodType {
  return z
    .strictObject({ trees: z.array(tree).min(1), y: targets(classes), classes: z.literal(classes) })
    .refine(({ trees, y }) => trees.every((each) => isSoundTree(each, width, classes, y.length)));
}

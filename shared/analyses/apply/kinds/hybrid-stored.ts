/** How the model of `hybrid` is stored. It lists its own columns, by source, since new subjects may lack any source. */
import * as z from 'zod';
import type { Model } from '../../hybrid/model.js';
import type { SavedModel } from '../kind.js';
import { areIndices, count, finiteFloat64s, finiteMatrix, matrix } from '../stored.js';

const source = z.strictObject({
  name: z.string(),
  columns: z.array(z.string()).min(1),
  shape: z.array(z.int().min(2)).max(3),
  grid: z.array(z.number()).nullable(),
});

const basis = z.strictObject({
  centre: finiteFloat64s,
  weights: finiteFloat64s,
  axes: finiteMatrix,
  unit: z.number().gt(0),
  share: z.number(),
  subjects: count,
});

const donor = z.strictObject({
  sources: z.array(count),
  subjects: count,
  centre: finiteFloat64s,
  scatter: finiteMatrix,
});

export const schema = z.strictObject({
  id: z.string().nullable(),
  sources: z.array(source).min(1),
  projection: z.strictObject({
    bases: z.array(basis),
    imputer: z.strictObject({ sizes: z.array(z.int().min(1)), variances: finiteFloat64s, donors: z.array(donor) }),
    centre: finiteFloat64s,
  }),
  map: finiteMatrix,
  response: z
    .strictObject({ classes: z.array(z.string()), fit: z.strictObject({ coefficients: matrix, classes: count }) })
    .nullable(),
});

const isRising = (values: readonly number[]): boolean => values.every((value, i) => i === 0 || value > values[i - 1]);

function areSourcesConsistent({ sources, projection: { bases, imputer } }: Model): boolean {
  if (bases.length !== sources.length || imputer.sizes.length !== sources.length) return false;
  return sources.every(({ columns, shape, grid }, j) => {
    const { centre, weights, axes } = bases[j];
    const cells = shape.length > 0 ? shape.reduce((product, size) => product * size) : columns.length;
    const lengths = [cells, grid?.length ?? cells, centre.length, weights.length, axes.rows];
    return lengths.every((it) => it === columns.length) && axes.columns === imputer.sizes[j] && isRising(grid ?? []);
  });
}

function isResponseConsistent({ response, map }: Model): boolean {
  if (!response) return true;
  const { coefficients, classes } = response.fit;
  const shaped = coefficients.rows === map.columns + 1 && coefficients.columns === (classes > 2 ? classes : 1);
  return shaped && classes === response.classes.length && classes !== 1 && !coefficients.data.some(Number.isNaN);
}

export function isConsistent({ columns, data }: SavedModel<Model>): boolean {
  const { sizes, variances, donors } = data.projection.imputer;
  const widthOf = (sources: readonly number[]): number => sources.reduce((sum, j) => sum + sizes[j], 0);
  const width = widthOf([...sizes.keys()]);
  return (
    columns.length === 0 &&
    areSourcesConsistent(data) &&
    isResponseConsistent(data) &&
    [variances.length, data.projection.centre.length, data.map.rows].every((length) => length === width) &&
    donors.every(
      ({ sources, centre, scatter }) =>
        areIndices(sources, sizes.length) &&
        isRising(sources) &&
        [centre.length, scatter.rows, scatter.columns].every((length) => length === widthOf(sources)),
    )
  );
}

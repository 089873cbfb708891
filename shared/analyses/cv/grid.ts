/** The grid of `cv`: the learner's parameters and the steps', and how its points are shared out among tasks. */
import { InputError } from '../../errors.js';
import { imputers } from '../../methods/imputers/registry.js';
import type { Learner } from '../../methods/learners/learner.js';
import { checkBandwidth } from '../../methods/neighbours/bandwidth.js';
import { imputerNamed, type StepSettings } from '../../methods/steps/steps.js';
import { type Axis, type GridSample, gridPoints } from '../../methods/tuning/grid.js';
import type { Parameter, ParameterValue, Point } from '../../methods/tuning/parameter.js';
import { expandValues } from '../../methods/tuning/values.js';
import { Random } from '../../numerics/random.js';
import { quote, suggest } from '../../wording.js';
import { learnerNamed } from './learners.js';
import type { CvOptions } from './options.js';

export const IMPUTER_PREFIX = 'impute.';
const MOST_POINTS_IN_TASK = 256;

export type Candidates = ReadonlyMap<string, readonly ParameterValue[]>;

/** Points that one task scores on a fold. */
export interface Bundle {
  readonly steps: StepSettings;
  /** With the learner's parameters only. */
  readonly points: Point[];
  /** Where they stand in the grid. Tasks are not told, so that their keys survive a change to it. */
  readonly places: number[];
}

function imputeParameter(): Parameter {
  return { type: 'choice', choices: imputers.map(({ name }) => name), description: 'the imputation method' };
}

export function imputerNames({ grid, impute }: CvOptions): string[] {
  const names = grid.impute === undefined ? [impute] : expandValues(grid.impute, imputeParameter(), 'grid.impute');
  return names.map((name) => imputerNamed(String(name)).name);
}

/** Every parameter that the grid may hold, in the order of its columns. */
function parametersOf(options: CvOptions): Map<string, Parameter> {
  const ofImputers = imputerNames(options).flatMap((name) => Object.entries(imputerNamed(name).parameters));
  return new Map<string, Parameter>([
    ...Object.entries(learnerNamed(options.learner).parameters),
    ['scale', { type: 'choice', choices: [true, false], description: 'whether to standardise' }],
    ['impute', imputeParameter()],
    ...ofImputers.map(([name, parameter]) => [IMPUTER_PREFIX + name, parameter] as const),
    ['project.dimension', { type: 'integer', min: 1, simpler: 'smaller', description: 'dimensions to project on' }],
    ['project.distortion', { type: 'number', above: 0, max: 1, simpler: 'larger', description: 'change in distances' }],
  ]);
}

export function givenValues(options: CvOptions): Candidates {
  const parameters = parametersOf(options);
  const given = new Map(
    Object.entries(options.grid).map(([name, values]) => {
      const parameter = parameters.get(name);
      if (parameter) return [name, expandValues(values, parameter, `grid.${name}`)];
      const owner = name.startsWith(IMPUTER_PREFIX)
        ? `imputation by ${imputerNames(options).join(' or ')}`
        : options.learner;
      throw new InputError(`grid: ${owner} has no parameter ${quote(name)}; ${suggest(name, [...parameters.keys()])}`);
    }),
  );
  if (given.has('project.dimension') && given.has('project.distortion')) {
    throw new InputError('grid: project.distortion decides project.dimension; give only one of the two');
  }
  if (options.learner === 'knn') checkBandwidth(given.get('bandwidth'), given.get('kernel'), 'grid.');
  checkBandwidth(given.get('impute.bandwidth'), given.get('impute.kernel'), 'grid.impute.');
  return given;
}

export function axesOf(options: CvOptions, candidates: Candidates): Axis[] {
  return [...parametersOf(options)].flatMap(([name, { simpler }]) => {
    const values = candidates.get(name);
    return values ? [{ name, values, ...(simpler && { simpler }) }] : [];
  });
}

/** A point keeps only the `impute.` parameters that its own method has, and points that so become equal are merged. */
export function pointsOf(options: CvOptions, axes: readonly Axis[], sample?: GridSample): Point[] {
  const points = gridPoints(axes, sample);
  if (imputerNames(options).length === 1) return points;
  const pruned = points.map((point) => {
    const { parameters } = imputerNamed(String(point.impute));
    const applies = (name: string): boolean =>
      !name.startsWith(IMPUTER_PREFIX) || Object.hasOwn(parameters, name.slice(IMPUTER_PREFIX.length));
    return Object.fromEntries(Object.entries(point).filter(([name]) => applies(name)));
  });
  return [...new Map(pruned.map((point) => [JSON.stringify(point), point])).values()];
}

/** The part of a point that belongs to the given parameters, without the prefix of its names. */
function partOf(point: Point, parameters: Learner['parameters'], prefix = ''): Point {
  const names = Object.keys(parameters).filter((name) => Object.hasOwn(point, prefix + name));
  return Object.fromEntries(names.map((name) => [name, point[prefix + name]]));
}

export function splitPoint(options: CvOptions, point: Point): { steps: StepSettings; point: Point } {
  const learner = learnerNamed(options.learner);
  const imputer = imputerNamed(String(point.impute ?? options.impute));
  const numberAt = (name: string): number | null => (name in point ? Number(point[name]) : null);
  const steps = {
    scale: Boolean(point.scale ?? options.scale),
    imputer: imputer.name,
    imputerPoint: partOf(point, imputer.parameters, IMPUTER_PREFIX),
    dimension: numberAt('project.dimension'),
    distortion: numberAt('project.distortion'),
    referenceLevel: learner.coefficients !== undefined,
  };
  return { steps, point: partOf(point, learner.parameters) };
}

/** Halves a long path by its points' hashes, not by their places, so that a new point disturbs only the part it joins. */
function divide(bundle: Bundle, depth = 0): Bundle[] {
  if (bundle.points.length <= MOST_POINTS_IN_TASK) return [bundle];
  const sides = bundle.points.map((point) => new Random(depth, JSON.stringify(point)).integer(2));
  return [0, 1].flatMap((side) => {
    const half = <Item>(items: Item[]): Item[] => items.filter((_, i) => sides[i] === side);
    return divide({ ...bundle, points: half(bundle.points), places: half(bundle.places) }, depth + 1);
  });
}

/** Bundles the points that the learner can score together. Bundles with the same steps share one `steps` and are adjacent. */
export function bundlesOf(options: CvOptions, grid: readonly Point[]): Bundle[] {
  const alongPath = learnerNamed(options.learner).path?.parameters ?? [];
  const bySteps = new Map<string, { steps: StepSettings; bundles: Map<string, Bundle> }>();
  for (const [place, whole] of grid.entries()) {
    const { steps, point } = splitPoint(options, whole);
    const stepsKey = JSON.stringify(steps);
    const group = bySteps.get(stepsKey) ?? { steps, bundles: new Map<string, Bundle>() };
    const key = JSON.stringify(Object.entries(point).filter(([name]) => !alongPath.includes(name)));
    const bundle = group.bundles.get(key) ?? { steps: group.steps, points: [], places: [] };
    bundle.points.push(point);
    bundle.places.push(place);
    group.bundles.set(key, bundle);
    bySteps.set(stepsKey, group);
  }
  return [...bySteps.values()].flatMap(({ bundles }) => [...bundles.values()].flatMap((bundle) => divide(bundle)));
}

/** Chooses a method and its parameters by hiding cells. */
import { InputError } from '../../errors.js';
import { failedScore, pickBest, scoreFolds, type Trial } from '../../methods/tuning/best.js';
import { type Axis, gridPoints } from '../../methods/tuning/grid.js';
import type { Point } from '../../methods/tuning/parameter.js';
import type { Table } from '../../table/table.js';
import type { Job } from '../define.js';
import type { Search } from '../tuning/search.js';
import { blocksOf, methodNamed } from './methods.js';
import { givenValues, type ImputeOptions, methodsOf, settingsOf } from './options.js';
import { candidatesTask, MOST_SCORED_ROWS, type Scores, scoreTask } from './tasks.js';

const VALUES_IN_STEP = 2;
/** Rows × columns × the root of the columns, to which the time of a round of forests is in proportion. */
const MOST_FOREST_WORK = 25_000;
const FOREST_SKIPPED =
  'The forest method was not compared, since it is slow on a table of this size. To include it, set trees, as in --trees 100.';

/** One method's grid. Its trials have no loss if there was nothing to choose. */
export interface MethodSearch extends Omit<Search, 'best'> {
  readonly method: string;
  readonly warnings: readonly string[];
}

export interface Choice {
  readonly methods: readonly MethodSearch[];
  /** All the trials, whose points name their method. */
  readonly search: Search;
  readonly winner: MethodSearch;
  /** The winner among the winning method's own trials. */
  readonly own: Search;
  readonly warnings: readonly string[];
}

/** The points that can share a task, since they differ only in `shared`. */
function pathGroups(points: readonly Point[], shared: readonly string[]): Point[][] {
  const groups = new Map<string, Point[]>();
  for (const point of points) {
    const key = JSON.stringify(Object.entries(point).filter(([name]) => !shared.includes(name)));
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(point);
  }
  return [...groups.values()];
}

/** `repeats` holds the outputs of each repeat's blocks. */
function trialOf(point: Point, place: number, repeats: readonly Scores[][]): Trial {
  const reason = repeats
    .flat()
    .map(({ sums }) => sums[place])
    .find((sum) => typeof sum === 'string');
  if (reason !== undefined) return { point, ...failedScore(reason) };
  const totals = (of: (scores: Scores) => number): number[] =>
    repeats.map((blocks) => blocks.reduce((sum, scores) => sum + of(scores), 0));
  const counts = totals(({ cells }) => cells);
  if (counts.every((count) => count === 0)) {
    throw new InputError(
      'no column has three observed cells, so none can be hidden; give one method, and one value for each of its parameters',
    );
  }
  return {
    point,
    ...scoreFolds(
      totals(({ sums }) => Number(sums[place])),
      counts,
    ),
  };
}

async function scoreMethod(
  job: Job,
  table: Table,
  options: ImputeOptions,
  columns: number,
  { method, axes, trials }: MethodSearch,
): Promise<MethodSearch> {
  const { repeats, hide, loss } = options;
  const settings = settingsOf(options);
  const path = methodNamed(method).path(table, settings);
  const blocks = blocksOf(path, Math.min(table.rowCount, MOST_SCORED_ROWS), { rows: table.rowCount, columns });
  const groups = pathGroups(
    trials.map(({ point }) => point),
    path.parameters,
  );
  const repeatNumbers = Array.from({ length: repeats }, (_, repeat) => repeat);
  const inputs = groups.flatMap((points) =>
    repeatNumbers.flatMap((repeat) =>
      blocks.map((block) => ({ settings, method, points, repeat, hide, loss, ...block })),
    ),
  );
  const outputs = await job.map(scoreTask, inputs, `tuning ${method}`);
  const warnings = outputs.flatMap((output) => output.warnings);
  const scored = new Map<Point, Trial>();
  for (const points of groups) {
    const byRepeat = repeatNumbers.map(() => outputs.splice(0, blocks.length));
    for (const [place, point] of points.entries()) scored.set(point, trialOf(point, place, byRepeat));
  }
  return { method, axes, trials: trials.map((trial) => scored.get(trial.point) ?? trial), warnings };
}

/** Tries the default values of a climbing parameter a few at a time, until a step brings no better loss. */
async function climb(
  grid: MethodSearch,
  options: ImputeOptions,
  score: (part: MethodSearch) => Promise<MethodSearch>,
): Promise<MethodSearch> {
  const axis = grid.axes.find(({ name }) => name === methodNamed(grid.method).climbing);
  if (!axis || axis.name in givenValues(grid.method, options)) return score(grid);
  const steps: MethodSearch[] = [];
  let least = Number.POSITIVE_INFINITY;
  for (let first = 0; first < axis.values.length; first += VALUES_IN_STEP) {
    const values = axis.values.slice(first, first + VALUES_IN_STEP);
    const step = await score({ ...grid, trials: grid.trials.filter(({ point }) => values.includes(point[axis.name])) });
    steps.push(step);
    const better = step.trials.map(({ loss }) => loss).filter((loss) => loss < least);
    if (better.length === 0) break;
    least = Math.min(...better);
  }
  const tried = { ...axis, values: axis.values.slice(0, VALUES_IN_STEP * steps.length) };
  return {
    method: grid.method,
    axes: grid.axes.map((each) => (each === axis ? tried : each)),
    trials: steps.flatMap(({ trials }) => trials),
    warnings: steps.flatMap(({ warnings }) => warnings),
  };
}

/** Whether `auto` leaves forests out, since they would take minutes and none of their parameters is given. */
function skipsForest({ method, trees, mtry }: ImputeOptions, rows: number, columns: number): boolean {
  const unasked = method === 'auto' && trees === undefined && mtry === undefined;
  return unasked && rows * columns * Math.sqrt(columns) > MOST_FOREST_WORK;
}

async function unscoredGrid(job: Job, options: ImputeOptions, method: string): Promise<MethodSearch> {
  const parameters = Object.entries(methodNamed(method).parameters);
  const given = givenValues(method, options);
  const candidates = parameters.every(([name]) => name in given)
    ? given
    : await job.run(candidatesTask, { settings: settingsOf(options), method, given }, 'candidates');
  const axes = parameters
    .filter(([name]) => name in candidates)
    .map(([name, { simpler }]) => ({ name, simpler, values: candidates[name] }));
  const trials = gridPoints(axes).map((point) => ({ point, loss: Number.NaN, se: Number.NaN }));
  return { method, axes, trials, warnings: [] };
}

/** The method, and then every method's parameters. Methods may share a parameter. */
function mergedAxes(methods: readonly MethodSearch[]): Axis[] {
  const axes = new Map<string, Axis>([['method', { name: 'method', values: methods.map(({ method }) => method) }]]);
  for (const axis of methods.flatMap((search) => search.axes)) {
    axes.set(axis.name, { ...axis, values: [...(axes.get(axis.name)?.values ?? []), ...axis.values] });
  }
  return [...axes.values()];
}

/** `columns` is the number of usable columns. */
export async function choose(job: Job, table: Table, options: ImputeOptions, columns: number): Promise<Choice> {
  const skips = skipsForest(options, table.rowCount, columns);
  const names = methodsOf(options).filter((method) => !(skips && method === 'forest'));
  const grids = await Promise.all(names.map((method) => unscoredGrid(job, options, method)));
  const tuned = grids.length > 1 || grids[0].trials.length > 1;
  const methods = tuned
    ? await Promise.all(
        grids.map((grid) => climb(grid, options, (part) => scoreMethod(job, table, options, columns, part))),
      )
    : grids;
  const places = methods.flatMap((search) => search.trials.map((trial, place) => ({ search, trial, place })));
  const trials = places.map(({ search, trial }) => ({ ...trial, point: { method: search.method, ...trial.point } }));
  const axes = mergedAxes(methods);
  const best = tuned ? pickBest(axes, trials) : 0;
  const { search: winner, place } = places[best];
  return {
    methods,
    search: { axes, trials, best },
    winner,
    own: { ...winner, best: place },
    warnings: skips ? [FOREST_SKIPPED] : [],
  };
}

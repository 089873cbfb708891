/** The points of a grid: every combination of its axes' values, or a random sample of them. */
import { InputError } from '../../errors.js';
import type { Random } from '../../numerics/random.js';
import type { Parameter, ParameterValue, Point } from './parameter.js';

export interface Axis extends Pick<Parameter, 'simpler'> {
  readonly name: string;
  readonly values: readonly ParameterValue[];
}

export interface GridSample {
  readonly size: number;
  readonly random: Random;
}

const MOST_POINTS = 1_000_000;
/** Collecting all of n points takes about n ln n draws, so this is never reached by chance. */
const MOST_DRAWS_PER_POINT = 100;

function gridSize(axes: readonly Axis[]): number {
  return axes.reduce((size, { values }) => size * values.length, 1);
}

function pointAt(axes: readonly Axis[], places: readonly number[]): Point {
  return Object.fromEntries(axes.map(({ name, values }, axis) => [name, values[places[axis]]]));
}

function everyPlace(axes: readonly Axis[]): number[][] {
  return axes.reduce<number[][]>(
    (prefixes, { values }) => prefixes.flatMap((prefix) => values.map((_, place) => [...prefix, place])),
    [[]],
  );
}

/** Draws without building the grid. A larger sample holds the smaller one. */
function samplePlaces(axes: readonly Axis[], { size, random }: GridSample): number[][] {
  const stream = random.derive('grid');
  const drawn = new Map<string, number[]>();
  for (let draw = 0; drawn.size < size && draw < MOST_DRAWS_PER_POINT * size; draw++) {
    const places = axes.map(({ values }) => stream.integer(values.length));
    drawn.set(places.join(), places);
  }
  return [...drawn.values()].sort((a, b) => a.reduce((order, place, axis) => order || place - b[axis], 0));
}

/** The last axis varies fastest. With no axes there is one point, which is empty. */
export function gridPoints(axes: readonly Axis[], sample?: GridSample): Point[] {
  const size = gridSize(axes);
  const sampled = sample !== undefined && sample.size < size;
  if ((sampled ? sample.size : size) > MOST_POINTS) {
    throw new InputError(`grid: ${size} points are more than ${MOST_POINTS}; give fewer values, or try a sample`);
  }
  return (sampled ? samplePlaces(axes, sample) : everyPlace(axes)).map((places) => pointAt(axes, places));
}

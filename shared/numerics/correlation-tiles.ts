/**
 * A correlation matrix held as the square tiles of its lower triangle. Tiles are computed independently and used as
 * they are, so a matrix of many thousand variables is never assembled or mirrored.
 */
import { columnOf, type Matrix, makeMatrix } from './matrix.js';
import { crossProduct, multiply } from './product.js';
import { withScratch } from './scratch.js';
import { mean } from './vector.js';

const TILE_BITS = 9;
const TILE_SIDE = 1 << TILE_BITS;
/** Rows are standardised this many at a time, so that a tall table is not copied whole. */
const ROWS_AT_ONCE = 2048;

/** A block of variables down, and a block across that is not after it. */
export type TilePlace = readonly [down: number, across: number];

/** In the order of `tilePlaces`. */
export type CorrelationTiles = readonly Matrix[];

export function tilePlaces(variables: number): TilePlace[] {
  const places: TilePlace[] = [];
  for (let down = 0; down * TILE_SIDE < variables; down++) {
    for (let across = 0; across <= down; across++) places.push([down, across]);
  }
  return places;
}

/** The variables of a block, out of all. */
export function blockOf<Variable>(variables: readonly Variable[], block: number): Variable[] {
  return variables.slice(block * TILE_SIDE, (block + 1) * TILE_SIDE);
}

interface Standardiser {
  readonly values: Float64Array;
  readonly centre: number;
  /** Gives the centred column unit length. NaN for a constant column, whose correlations are then NaN. */
  readonly factor: number;
}

function standardiser(values: Float64Array): Standardiser {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) * (values[i] - centre);
  const varies = values.some((value) => value !== values[0]);
  return { values, centre, factor: varies ? 1 / Math.sqrt(squares) : Number.NaN };
}

function standardiseRows({ values, centre, factor }: Standardiser, start: number, into: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] = (values[start + i] - centre) * factor;
}

/** The correlations of two blocks of complete columns, or of one block with itself. */
export function correlationTile(down: readonly Float64Array[], across?: readonly Float64Array[]): Matrix {
  const blocks = (across ? [down, across] : [down]).map((block) => block.map(standardiser));
  const into = makeMatrix(down.length, (across ?? down).length);
  for (let start = 0; start < down[0].length; start += ROWS_AT_ONCE) {
    const rows = Math.min(ROWS_AT_ONCE, down[0].length - start);
    withScratch((scratch) => {
      const [left, right] = blocks.map((block) => {
        const part = makeMatrix(rows, block.length, scratch.floats(rows * block.length));
        for (const [j, column] of block.entries()) standardiseRows(column, start, columnOf(part, j));
        return part;
      });
      if (right) multiply(left, right, { transposeA: true, into });
      else crossProduct(left, { into });
    });
  }
  return into;
}

/** All the tiles, on this thread. */
export function correlationTiles(columns: readonly Float64Array[]): CorrelationTiles {
  return tilePlaces(columns.length).map(([down, across]) =>
    correlationTile(blockOf(columns, down), down === across ? undefined : blockOf(columns, across)),
  );
}

/** Reads the correlation of any two variables. */
export function correlationReader(tiles: CorrelationTiles): (a: number, b: number) => number {
  const cells = tiles.map(({ data }) => data);
  const heights = Int32Array.from(tiles, ({ rows }) => rows);
  const [bits, mask] = [TILE_BITS, TILE_SIDE - 1];
  return (a, b) => {
    const row = Math.max(a, b);
    const column = Math.min(a, b);
    const down = row >> bits;
    const tile = ((down * (down + 1)) >> 1) + (column >> bits);
    return cells[tile][(row & mask) + (column & mask) * heights[tile]];
  };
}

/** What the tests of `pc` are computed from, and the test that a task builds from it. */

import { codedValues } from '../../methods/chained/variable.js';
import { makeTest, type TestName } from '../../methods/independence/choose.js';
import { fisherTest } from '../../methods/independence/fisher.js';
import { normalScores } from '../../methods/independence/normal-scores.js';
import type { IndependenceTest } from '../../methods/independence/test.js';
import {
  blockOf,
  type CorrelationTiles,
  correlationTile,
  correlationTiles,
  type TilePlace,
  tilePlaces,
} from '../../numerics/correlation-tiles.js';
import type { Random } from '../../numerics/random.js';
import { type Column, type Table, takeCells } from '../../table/table.js';
import { defineTask, type Job, type Shared } from '../define.js';
import { type Cells, fillTable } from '../mice/completion.js';

export interface Source {
  readonly test: TestName;
  /** Each variable's place in the table. Variables are in the order of their names. */
  readonly places: readonly number[];
  /** The rows to use, if not all. */
  readonly rows?: Int32Array;
  /** Whether one correlation matrix serves every test: the test is Fisher's or by ranks, and the rows have no gaps. */
  readonly byCorrelations: boolean;
  readonly imputations?: readonly (readonly Cells[])[];
}

export interface Evidence {
  readonly source: Source;
  readonly tiles?: CorrelationTiles;
}

function columnsOf(table: Table, { places, rows }: Pick<Source, 'places' | 'rows'>): Column[] {
  return places.map((place) => (rows ? takeCells(table.columns[place], rows) : table.columns[place]));
}

function valuesOf(table: Table, source: Source): Float64Array[] {
  const values = columnsOf(table, source).map(codedValues);
  return source.test === 'rank' ? values.map(normalScores) : values;
}

export function testOf(table: Table, { source, tiles }: Evidence): IndependenceTest {
  if (source.byCorrelations) {
    return fisherTest(tiles ?? correlationTiles(valuesOf(table, source)), source.rows?.length ?? table.rowCount);
  }
  const tables = source.imputations?.map((cells) => fillTable(table, cells)) ?? [table];
  return makeTest(
    source.test,
    tables.map((filled) => columnsOf(filled, source)),
  );
}

/** As many of the source's rows again, drawn with replacement. */
export function resample(table: Table, source: Source, random: Random): Source {
  const count = source.rows?.length ?? table.rowCount;
  const drawn = Int32Array.from({ length: count }, () => random.integer(count)).sort();
  return { ...source, rows: drawn.map((row) => source.rows?.[row] ?? row) };
}

export const tileTask = defineTask('pc.tile', (table, { source, place }: { source: Source; place: TilePlace }) => {
  const [down, across] = [...new Set(place)].map((block) =>
    valuesOf(table, { ...source, places: blockOf(source.places, block) }),
  );
  return correlationTile(down, across);
});

/** Computes the correlation matrix, where one serves, and sends it to the workers once. */
export async function shareEvidence(job: Job, source: Source): Promise<Shared<Evidence>> {
  if (!source.byCorrelations) return job.share({ source });
  const shared = await job.share(source);
  const inputs = tilePlaces(source.places.length).map((place) => ({ source: shared, place }));
  return job.share({ source, tiles: await job.map(tileTask, inputs, 'correlations') });
}

const TESTS_PER_BATCH = 1e6;
const ROWS_PER_BATCH = 2e7;
/** A likelihood ratio may need several fits, each of several passes over the rows. */
const MIXED_PASSES = 30;

/** The number of tests that make a task of a fraction of a second. */
export function batchSize(table: Table, { test, rows, byCorrelations, imputations }: Source): number {
  if (byCorrelations) return TESTS_PER_BATCH;
  const passes = (imputations?.length ?? 1) * (test === 'mixed' ? MIXED_PASSES : 1);
  return Math.ceil(ROWS_PER_BATCH / (passes * (rows?.length ?? table.rowCount)));
}

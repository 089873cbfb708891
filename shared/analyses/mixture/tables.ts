/** The tables of one clustering, in the units of the input. */
import { adjustedRand } from '../../methods/adjusted-rand.js';
import { codedValues } from '../../methods/chained/variable.js';
import { columnOf, entry } from '../../numerics/matrix.js';
import { sequence } from '../../numerics/vector.js';
import { fromRows } from '../../table/records.js';
import { columnNamed, gapCount, makeTable, numberColumn, type Table } from '../../table/table.js';
import { fillTable } from '../mice/completion.js';
import { type Clustering, gapRates, likeliest } from './clustering.js';
import type { Data } from './data.js';

function assignmentsTable({ probabilities }: Clustering, labels: Int32Array): Table {
  return makeTable([
    numberColumn('row', sequence(labels.length, 1)),
    numberColumn(
      'cluster',
      labels.map((label) => label + 1),
    ),
    numberColumn(
      'probability',
      Float64Array.from(labels, (label, row) => entry(probabilities, row, label)),
    ),
    ...Array.from({ length: probabilities.columns }, (_, cluster) =>
      numberColumn(`probability_${cluster + 1}`, columnOf(probabilities, cluster).slice()),
    ),
  ]);
}

function clustersTable({ clusters }: Clustering, labels: Int32Array): Table {
  const size = (cluster: number): number => labels.filter((label) => label === cluster).length;
  return fromRows(
    clusters.map(({ proportion, gapRate }, index) => ({
      cluster: index + 1,
      rows: size(index),
      proportion,
      ...(gapRate !== undefined && { gap_rate: gapRate }),
    })),
  );
}

function parametersTable({ names, units, x }: Data, { clusters, probabilities }: Clustering): Table {
  const rates = gapRates(x, probabilities);
  return fromRows(
    clusters.flatMap(({ mean, covariance }, index) =>
      units.map(({ centre, spread }, j) => ({
        cluster: index + 1,
        column: names[j],
        mean: centre + spread * mean[j],
        sd: spread * Math.sqrt(entry(covariance, j, j)),
        gap_rate: rates[index][j],
      })),
    ),
  );
}

function covarianceTable({ names, units }: Data, { clusters }: Clustering): Table {
  const pairs = names.flatMap((_, i) => Array.from(sequence(names.length - i, i), (j) => [i, j]));
  return fromRows(
    clusters.flatMap(({ covariance }, index) =>
      pairs.map(([i, j]) => ({
        cluster: index + 1,
        a: names[i],
        b: names[j],
        estimate: units[i].spread * units[j].spread * entry(covariance, i, j),
      })),
    ),
  );
}

function completedTable(table: Table, { names, units, x, constants }: Data, { completed }: Clustering): Table {
  const imputed = units.map(({ centre, spread }, j) => {
    const atGaps = columnOf(completed, j).filter((_, row) => Number.isNaN(entry(x, row, j)));
    return { name: names[j], values: atGaps.map((value) => centre + spread * value) };
  });
  const repeated = constants.map((column) => {
    const only = codedValues(column).find((value) => !Number.isNaN(value)) ?? Number.NaN;
    return { name: column.name, values: new Float64Array(gapCount(column)).fill(only) };
  });
  return fillTable(table, [...imputed, ...repeated]);
}

export function clusteringTables(table: Table, data: Data, clustering: Clustering): Record<string, Table> {
  const labels = likeliest(clustering.probabilities);
  return {
    clusters: clustersTable(clustering, labels),
    parameters: parametersTable(data, clustering),
    covariance: covarianceTable(data, clustering),
    assignments: assignmentsTable(clustering, labels),
    completed: completedTable(table, data, clustering),
  };
}

/** Over the rows that have a label. */
export function agreementWith(table: Table, truth: string, { probabilities }: Clustering): number {
  return adjustedRand(codedValues(columnNamed(table, truth, 'truth')), likeliest(probabilities));
}

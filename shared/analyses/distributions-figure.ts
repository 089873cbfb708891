/** Observed against imputed values, as shares in common bins. */
import { codedValues, withoutGaps } from '../methods/chained/variable.js';
import { levelCounts } from '../methods/usable-columns.js';
import { sequence } from '../numerics/vector.js';
import type { Column, FactorColumn } from '../table/table.js';
import type { DistributionsFigure } from './figure.js';

const MOST_BINS = 20;

interface Binning {
  readonly bins: DistributionsFigure['panels'][number]['bins'];
  readonly count: number;
  /** -1 for a value that is not shown. */
  binOf(value: number): number;
}

function numberBins(samples: readonly Float64Array[]): Binning {
  let [least, most, whole] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, true];
  for (const sample of samples) {
    for (let i = 0; i < sample.length; i++) {
      if (sample[i] < least) least = sample[i];
      if (sample[i] > most) most = sample[i];
      whole &&= Number.isInteger(sample[i]);
    }
  }
  // Each bin of whole numbers must span equally many of them.
  const width = whole ? Math.ceil((most - least + 1) / MOST_BINS) : (most - least) / MOST_BINS;
  const count = whole ? Math.ceil((most - least + 1) / width) : MOST_BINS;
  const start = whole ? least - 0.5 : least;
  return {
    bins: { edges: Array.from({ length: count + 1 }, (_, edge) => start + edge * width) },
    count,
    binOf: (value) => Math.min(count - 1, Math.floor((value - start) / width)),
  };
}

/** The most frequent levels, in their own order. */
function levelBins(column: FactorColumn): Binning {
  const counts = levelCounts(column);
  const shown = sequence(counts.length)
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, MOST_BINS)
    .sort();
  const places = sequence(counts.length).map((level) => shown.indexOf(level));
  return {
    bins: { levels: Array.from(shown, (level) => column.levels[level]) },
    count: shown.length,
    binOf: (code) => places[code],
  };
}

function shares(samples: readonly Float64Array[], { count, binOf }: Binning): number[] {
  const tally = new Float64Array(count);
  for (const sample of samples) {
    for (let i = 0; i < sample.length; i++) {
      const bin = binOf(sample[i]);
      if (bin >= 0) tally[bin]++;
    }
  }
  const total = samples.reduce((sum, { length }) => sum + length, 0);
  return Array.from(tally, (rows) => rows / Math.max(1, total));
}

/** `imputed` holds each imputation's values for the column's gaps. `note` ends the caption. */
export function distributionsFigure(
  columns: readonly { column: Column; imputed: readonly Float64Array[] }[],
  note: string,
): DistributionsFigure {
  const panels = columns.map(({ column, imputed: cells }) => {
    const imputed = cells.map(withoutGaps);
    const observed = [withoutGaps(codedValues(column))];
    const binning = column.type === 'number' ? numberBins([...observed, ...imputed]) : levelBins(column);
    return {
      title: column.name,
      bins: binning.bins,
      observed: shares(observed, binning),
      imputed: shares(imputed, binning),
    };
  });
  const caption =
    'Imputed values should be plausible. They may rightly differ from the observed ones, where the rows with gaps differ in other columns.';
  return { kind: 'distributions', title: 'Observed and imputed values', caption: caption + note, panels };
}

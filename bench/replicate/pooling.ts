/** The Wishart EM paper's illustrations 1 to 3, and the standard errors of `combine` beside the spread of its estimates. */
import { fitWishart } from '../../shared/methods/wishart/fit.js';
import { standardErrors } from '../../shared/methods/wishart/information.js';
import { randomStart } from '../../shared/methods/wishart/starts.js';
import type { Study as Reported } from '../../shared/methods/wishart/study.js';
import { toCorrelations } from '../../shared/methods/wishart/units.js';
import { addToDiagonal, entry, type Matrix, makeMatrix } from '../../shared/numerics/matrix.js';
import { Random } from '../../shared/numerics/random.js';
import { mean, sequence, variance } from '../../shared/numerics/vector.js';
import { drawStudy, factorCovariance, randomSets } from '../../test/support/studies.js';
import type { Findings, Study } from './study.js';

type Pair = readonly [number, number];

const ROUNDS = 10;
const COSTLY_ROUNDS = 3;

function times<Result>(count: number, label: string, once: (random: Random) => Result): Result[] {
  return Array.from({ length: count }, (_, index) => once(new Random(1, 'pooling', label, index)));
}

function pairsOf(variables: readonly number[]): Pair[] {
  return variables.flatMap((a, i) => variables.slice(0, i + 1).map((b): Pair => [a, b]));
}

function isObserved(studies: readonly Reported[], [a, b]: Pair): boolean {
  return studies.some(({ variables }) => variables.includes(a) && variables.includes(b));
}

function moreStudies(): Findings {
  const [sizes, counts] = [
    [40, 80],
    [2, 5, 10],
  ];
  const errors = sizes.map((size) =>
    counts.map((count) =>
      mean(
        times(COSTLY_ROUNDS, `more ${size}`, (random) => {
          const truth = toCorrelations(factorCovariance(size, 5, random));
          const sets = randomSets(size, count, [10, 40], random);
          const { covariance } = fitWishart(
            sets.map((set) => drawStudy(truth, set, 300, random)),
            size,
            { tolerance: 1e-4 },
          );
          const pairs = pairsOf([...new Set(sets.flat())]);
          return mean(pairs.map(([a, b]) => (entry(covariance, a, b) - entry(truth, a, b)) ** 2));
        }),
      ),
    ),
  );
  return {
    rows: errors.map((row, i) => ({
      measure: `mean squared error with ${counts.join(', ')} studies of ${sizes[i]} variables`,
      value: row.map((error) => error.toPrecision(2)).join(', '),
    })),
    misses: errors.some((row) => row.some((error, i) => error >= row[i - 1])) ? ['the error does not fall.'] : [],
  };
}

function tenStarts(): Findings {
  const size = 100;
  const ranges = times(COSTLY_ROUNDS, 'starts', (random) => {
    const truth = makeMatrix(size, size, new Float64Array(size * size).fill(0.2));
    addToDiagonal(
      truth,
      Array.from({ length: size }, () => 1 + random.uniform()),
    );
    const studies = randomSets(size, 10, [10, 25], random).map((set) => drawStudy(truth, set, 300, random));
    const ends = Array.from(
      { length: 10 },
      () => fitWishart(studies, size, { start: randomStart(studies, size, random) }).loglik,
    );
    return Math.max(...ends) - Math.min(...ends);
  });
  const widest = Math.max(...ranges);
  return {
    rows: [{ measure: 'widest range of the log-likelihood over ten starts', value: widest.toExponential(0) }],
    misses: widest < 1e-4 ? [] : ['ten starts do not reach one likelihood.'],
  };
}

function unobservedPairs(): Findings {
  const sets = [sequence(8), sequence(10, 5), sequence(8, 12)].map((set) => [...set]);
  const errors = times(ROUNDS, 'unobserved', (random) => {
    const truth = toCorrelations(factorCovariance(20, 2, random));
    const drawn = sets.map((set) => drawStudy(truth, set, 100, random));
    const studies = drawn.map((study) => ({ ...study, matrix: toCorrelations(study.matrix) }));
    const { covariance } = fitWishart(studies, 20, { structure: { kind: 'correlation' } });
    const pairs = pairsOf([...sequence(20)]).filter(([a, b]) => a !== b);
    const common = mean(pairs.filter((pair) => isObserved(studies, pair)).map(([a, b]) => entry(covariance, a, b)));
    const unobserved = pairs.filter((pair) => !isObserved(studies, pair));
    return {
      pooled: mean(unobserved.map(([a, b]) => Math.abs(entry(covariance, a, b) - entry(truth, a, b)))),
      common: mean(unobserved.map(([a, b]) => Math.abs(common - entry(truth, a, b)))),
    };
  });
  const [pooled, common] = [mean(errors.map((error) => error.pooled)), mean(errors.map((error) => error.common))];
  return {
    rows: [
      {
        measure: 'mean absolute error of unobserved pairs: pooled, common mean',
        value: `${pooled.toFixed(3)}, ${common.toFixed(3)}`,
      },
    ],
    misses: pooled < common ? [] : ['unobserved pairs are no better than a common mean.'],
  };
}

function spread(replications: number): Findings {
  const truth = factorCovariance(6, 2, new Random(1, 'pooling'));
  const designs = [
    { set: [0, 1, 2, 3], df: 100 },
    { set: [2, 3, 4, 5], df: 60 },
    { set: [0, 1, 4, 5], df: 250 },
  ];
  const fits = times(replications, 'spread', (random) => {
    const studies = designs.map(({ set, df }) => drawStudy(truth, set, df, random));
    const { covariance } = fitWishart(studies, 6);
    return { covariance, se: standardErrors(studies, covariance, 'covariances') };
  }).filter((one): one is { covariance: Matrix; se: Matrix } => one.se !== undefined);
  const ratios = pairsOf([...sequence(6)]).map(
    ([a, b]) =>
      mean(fits.map(({ se }) => entry(se, a, b))) /
      Math.sqrt(variance(fits.map(({ covariance }) => entry(covariance, a, b)))),
  );
  const [least, most] = [Math.min(...ratios), Math.max(...ratios)];
  return {
    rows: [
      {
        measure: `standard error over spread, 21 cells, ${fits.length} fits`,
        value: `${least.toFixed(2)} to ${most.toFixed(2)}`,
      },
    ],
    misses: least > 0.9 && most < 1.1 ? [] : ['a standard error is not within 10% of the spread.'],
  };
}

export const study: Study = async (replications = 1000) => {
  const parts = [moreStudies(), tenStarts(), unobservedPairs(), spread(replications)];
  return { rows: parts.flatMap(({ rows }) => rows), misses: parts.flatMap(({ misses = [] }) => misses) };
};

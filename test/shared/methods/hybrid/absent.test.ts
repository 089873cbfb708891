import { describe, expect, it } from 'vitest';
import { fillScores, imputeScores } from '../../../../shared/methods/hybrid/absent.js';
import { entry, makeMatrix, setEntry, submatrix } from '../../../../shared/numerics/matrix.js';
import { sequence } from '../../../../shared/numerics/vector.js';

// python3 bench/peers/hybrid-imputation.py
const NUMPY = {
  cmi: [
    -0.3373170816, -0.089951675, 0.2732365972, 0.4026385301, 0.3917178713, 0.5880381325, -0.0549497607, 0.189485902,
    -2.1183927743, 0.809935182, -0.7841884982, 0.3465919072, 0.2145963506, 0.3324232707, 0.5363671548, 0.3472578116,
    0.78384158, 1.0608740408, 1.5078375259, 2.4769747975, -0.0324158584, 0.2349569273, -0.4072571927,
  ],
  mbi: [
    0.0025226919, -0.16370654, 0.2899553128, 0.4855054321, 0.614002194, 0.6759280846, 0.1143157447, 0.1593227893,
    -2.0666800315, 0.515751461, -0.4656656251, 0.3034066268, 0.1868920102, 0.2171175247, 0.3987779785, 0.1464053684,
    0.9001061204, 1.0851329433, 1.2366958485, 2.1339416949, -0.0211441635, 0.1307877164, -0.426106523,
  ],
};

const SIZES = [2, 3, 1];
const ABSENT = [[], [0], [], [1], [], [0, 2], [], [2]];
const NEW_ABSENT = [[0], [1, 2], [0, 1], [0, 2]];
const scores = makeMatrix(64, 6);
for (let i = 1; i <= 64; i++) {
  const absent: number[] = i <= 60 ? ABSENT[(i - 1) % 8] : NEW_ABSENT[i - 61];
  for (let j = 1; j <= 6; j++) {
    const value = Math.sin(i * i * j * 0.37 + j) + (Math.cos(i * 1.3) * j) / 3;
    setEntry(scores, i - 1, j - 1, absent.includes([0, 0, 1, 1, 1, 2][j - 1]) ? Number.NaN : value);
  }
}
const first = (count: number) => submatrix(scores, sequence(count), sequence(6));

describe.each([
  ['cmi', 2e-5],
  ['mbi', 1e-9],
] as const)('%s', (method, tolerance) => {
  it('agrees with NumPy, also for patterns that training did not have', () => {
    const { imputer, converged, ridged } = imputeScores(first(60), SIZES, method);
    const filled = fillScores(imputer, scores);
    const values = [1, 3, 5, 7, 60, 61, 62, 63].flatMap((i) =>
      [...sequence(6)].filter((j) => Number.isNaN(entry(scores, i, j))).map((j) => entry(filled, i, j)),
    );
    expect([converged, ridged, values.length]).toEqual([true, false, NUMPY[method].length]);
    for (const [k, value] of values.entries()) expect(Math.abs(value - NUMPY[method][k])).toBeLessThan(tolerance);
  });

  it('keeps the observed scores, and fills training rows as it would new ones', () => {
    const training = first(60);
    const { imputer, filled } = imputeScores(training, SIZES, method);
    expect(training.data.map((value, cell) => (Number.isNaN(value) ? filled.data[cell] : value))).toEqual(filled.data);
    expect(fillScores(imputer, training)).toEqual(filled);
  });

  it('gives the means to a subject with no source', () => {
    const { imputer } = imputeScores(first(60), SIZES, method);
    const nothing = makeMatrix(1, 6, new Float64Array(6).fill(Number.NaN));
    expect([...fillScores(imputer, nothing).data]).toEqual([0, 0, 0, 0, 0, 0]);
  });

  it('stays in range with fewer complete subjects than scores', () => {
    const { filled, ridged } = imputeScores(first(8), SIZES, method);
    expect(ridged).toBe(true);
    expect(Math.max(...filled.data.map(Math.abs))).toBeLessThan(3);
  });

  it('refuses too few complete subjects', () => {
    expect(() => imputeScores(first(4), SIZES, method)).toThrow(/at least 3 training subjects.*not 2/);
  });
});

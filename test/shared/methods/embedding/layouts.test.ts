/** In Python (scikit-learn 1.2.1, SciPy 1.10.1), waves(n, p) is np.sin(np.arange(1, n*p + 1)**2.).reshape(p, n).T. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { adjustedRand } from '../../../../shared/methods/adjusted-rand.js';
import { gplvm } from '../../../../shared/methods/embedding/gplvm.js';
import { gplvmLoss } from '../../../../shared/methods/embedding/gplvm-loss.js';
import { nearestRows } from '../../../../shared/methods/embedding/neighbour-graph.js';
import { affinities, divergence, tsne } from '../../../../shared/methods/embedding/tsne.js';
import { fitCurve, fuzzyGraph, umap } from '../../../../shared/methods/embedding/umap.js';
import { kMeans } from '../../../../shared/methods/k-means.js';
import { type Matrix, makeMatrix, submatrix } from '../../../../shared/numerics/matrix.js';
import { addAttraction, setRepulsion, squaredDistance } from '../../../../shared/numerics/pair-forces.js';
import { powerTable, tabledPower } from '../../../../shared/numerics/power-table.js';
import { crossProduct, multiply } from '../../../../shared/numerics/product.js';
import { Random } from '../../../../shared/numerics/random.js';
import { dot, sequence } from '../../../../shared/numerics/vector.js';

const waves = (n: number, p: number) =>
  makeMatrix(
    n,
    p,
    Float64Array.from({ length: n * p }, (_, k) => Math.sin((k + 1) ** 2)),
  );
const [X, Y] = [waves(40, 5), waves(40, 2)];

const byDistance = (x: Matrix, i: number) =>
  [...sequence(x.rows)].filter((j) => j !== i).sort((a, b) => squaredDistance(x, i, a) - squaredDistance(x, i, b));

function trustworthiness(x: Matrix, y: Matrix, k = 5) {
  let sum = 0;
  for (let i = 0; i < x.rows; i++) {
    const order = byDistance(x, i);
    for (const j of byDistance(y, i).slice(0, k)) sum += Math.max(0, order.indexOf(j) + 1 - k);
  }
  return 1 - (2 * sum) / (x.rows * k * (2 * x.rows - 3 * k - 1));
}

it('finds the nearest rows across tiles', () => {
  const x = waves(530, 4);
  const nearest = nearestRows(x, 6);
  for (const i of [0, 255, 256, 400, 529]) expect([...nearest[i].rows]).toEqual(byDistance(x, i).slice(0, 6));
});

describe('t-SNE', () => {
  it('has the affinities of sklearn.manifold._t_sne._joint_probabilities_nn, at perplexity 5 on 16 neighbours', () => {
    const { weights } = affinities(X, 5);
    expect(weights.length).toBe(392);
    expect(dot(weights, weights)).toBeCloseTo(0.003650844047, 7);
    expect(Math.max(...weights)).toBeCloseTo(0.01428837065, 6);
  });

  it.each([2, 3])('has the loss and gradient of _t_sne._kl_divergence, on %i axes', (axes) => {
    const [points, edges, forces] = [makeMatrix(40, axes), affinities(X, 5), new Float64Array(40 * axes)];
    points.data.set(Y.data);
    setRepulsion(points, forces);
    addAttraction(points, edges, 1, forces);
    expect(divergence(edges, points)).toBeCloseTo(1.502512069, 4);
    expect(-4 * forces[0]).toBeCloseTo(0.00230801, 6);
    expect(-4 * forces[40]).toBeCloseTo(-0.00745442, 6);
    expect(4 * Math.sqrt(dot(forces, forces))).toBeCloseTo(0.108935021, 5);
  });

  it("does as well as TSNE(perplexity=15, init='pca', random_state=0): a loss of 0.400, trustworthiness 0.995", () => {
    expect(trustworthiness(X, Y)).toBeCloseTo(0.7740625, 10);
    const x = waves(150, 5);
    const { points, loss } = tsne(x, 2, new Random(1), { perplexity: 15 });
    expect(loss).toBeLessThan(1.1 * 0.4);
    expect(trustworthiness(x, points)).toBeGreaterThan(0.985);
  });
});

describe('UMAP', () => {
  it.each([
    [0, 1.93280909, 0.79049466],
    [0.1, 1.57694361, 0.89506072],
    [0.5, 0.5830298, 1.33416738],
    [1, 0.11497599, 1.92923534],
  ])('has the curve of scipy.optimize.curve_fit on linspace(0, 3, 300), at %f', (minDistance, a, b) => {
    expect(fitCurve(minDistance).a).toBeCloseTo(a, 6);
    expect(fitCurve(minDistance).b).toBeCloseTo(b, 6);
    for (const x of [1e-9, 0.3, 1.004, 777])
      expect(Math.abs(tabledPower(powerTable(b), x) / x ** b - 1)).toBeLessThan(2e-5);
  });

  it('has the weights that scipy.optimize.brentq gives for 8 neighbours', () => {
    const { weights } = fuzzyGraph(X, 8);
    expect(weights.length).toBe(180);
    expect(weights.reduce((sum, weight) => sum + weight)).toBeCloseTo(88.91763258, 5);
    expect(dot(weights, weights)).toBeCloseTo(57.39258605, 5);
  });
});

describe('GPLVM', () => {
  const g = crossProduct(X, { ofRows: true });
  const gram = { trace: dot(X.data, X.data), times: (thin: Matrix) => multiply(g, thin) };

  it('has the loss np.linalg.slogdet(K)[1] + np.trace(np.linalg.solve(K, X @ X.T))', () => {
    expect(gplvmLoss(gram, Y, 1.5, 0.3)?.loss).toBeCloseTo(146.634125, 3);
  });

  it('has the gradient that central differences give', () => {
    const at = (cell: number, by: number) => {
      const moved = makeMatrix(
        40,
        2,
        Y.data.map((value, k) => (k === cell ? value + by : value)),
      );
      return gplvmLoss(gram, moved, 1.5 * Math.exp(cell === 80 ? by : 0), 0.3 * Math.exp(cell === 81 ? by : 0));
    };
    const here = at(0, 0);
    const slopes = here ? [...here.byPoints.data, here.byLogSignal, here.byLogNoise] : [];
    for (let cell = 0; cell < 82; cell++) {
      expect(slopes[cell]).toBeCloseTo((Number(at(cell, 1e-6)?.loss) - Number(at(cell, -1e-6)?.loss)) / 2e-6, 4);
    }
  });

  it('says when it stops early, and lowers the loss if it goes on', () => {
    const [short, long] = [3, 500].map((iterations) => gplvm(X, 2, new Random(1), { iterations }));
    expect([short.converged, long.converged]).toEqual([false, true]);
    expect(long.loss).toBeLessThan(short.loss);
  });
});

it('reports the perplexity and neighbours that few rows allow', () => {
  expect(tsne(waves(10, 3), 2, new Random(1)).perplexity).toBe(3);
  expect(umap(waves(10, 3), 2, new Random(1)).neighbours).toBe(10);
});

describe.each(Object.entries({ gplvm, tsne, umap }))('%s', (_, method) => {
  it.each([1, 2, 3])('keeps three clusters apart in %i dimensions', (dimensions) => {
    const labels = sequence(60).map((i) => i % 3);
    const x = waves(60, 20);
    for (const [i, label] of labels.entries()) x.data[i] += 10 * (label - 1);
    const { points } = method(x, dimensions, new Random(1), { perplexity: 12 } as object);
    expect(adjustedRand(kMeans(points, 3, new Random(1)).labels, labels)).toBe(1);
  });

  it('is finite and repeatable on few rows, with repeats among them', () => {
    const picks = fc.array(fc.nat(5), { minLength: 1, maxLength: 9 });
    const property = fc.property(picks, fc.nat(3), fc.integer({ min: 1, max: 4 }), (rows, columns, dimensions) => {
      const run = () => method(submatrix(X, rows, sequence(columns)), dimensions, new Random(1), { iterations: 40 });
      const fit = run();
      expect(fit.points.data.length).toBe(rows.length * dimensions);
      expect([fit.loss, ...fit.points.data].every(Number.isFinite)).toBe(true);
      expect(run()).toEqual(fit);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });
});

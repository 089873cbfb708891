/**
 * Donors from the leaves of trees (Burgette and Reiter 2010; Doove, van Buuren and Dusseldorp 2014): a gap takes the
 * value of a row in its own leaf, so curves and interactions are kept without being named. The trees see a bootstrap
 * sample of the donors, which carries the uncertainty that drawn parameters carry in the other methods.
 */
import { columnOf, entry, makeMatrix, submatrix, transpose } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { withScratch } from '../../numerics/scratch.js';
import { countBelow } from '../../numerics/sort.js';
import { leafOf, type Tree, type TreeOptions, treeGrower } from '../../numerics/tree.js';
import { take } from '../../numerics/vector.js';
import { donorsOf } from './bounds.js';
import { classesOf } from './classes.js';
import { type Draw, drawWith, type Problem, type RowSampler } from './problem.js';

const NODE_SIZE = 10;
const FOREST_TREES = 10;
const FEWEST_TRIED = 3;
const ROUNDING = 1e-9;

/** True of a number, and of two levels, for which squared error and Gini impurity choose the same splits. */
function fitsOneFeature({ design, observed, outcome: { values, feature, centre, scale } }: Problem): boolean {
  return observed.every((row, i) => Math.abs(entry(design, feature, row) - (values[i] - centre) / scale) < ROUNDING);
}

/** What the trees predict, as `treeGrower` takes it. */
function targetOf(problem: Problem, values: Float64Array): { target: Float64Array; classes: number } {
  const { outcome } = problem;
  if (fitsOneFeature(problem)) return { target: values.map((x) => (x - outcome.centre) / outcome.scale), classes: 0 };
  const classes = classesOf({ ...outcome, values });
  return { target: Float64Array.from(classes.labels), classes: classes.values.length };
}

/** A donor is as likely as it is frequent in the tree's sample. `cumulative` sums the frequencies before each of `tree.rows`. */
function poolOf(tree: Tree): { tree: Tree; cumulative: Int32Array } {
  const cumulative = new Int32Array(tree.rows.length + 1);
  for (let i = 0; i < tree.rows.length; i++) cumulative[i + 1] = cumulative[i] + tree.weights[tree.rows[i]];
  return { tree, cumulative };
}

function drawFromLeaves(problem: Problem, treeCount: number, options: TreeOptions, random: Random): Draw {
  const donors = donorsOf(problem);
  const places = donors.rows.map(() => random.integer(donors.rows.length));
  const values = take(donors.values, places);
  const features = problem.predictors.slice(1);
  const x = transpose(
    submatrix(
      problem.design,
      features,
      places.map((place) => donors.rows[place]),
    ),
  );
  const { target, classes } = targetOf(problem, values);
  const pools = withScratch((scratch) => {
    const grow = treeGrower(x, target, classes, scratch);
    return Array.from({ length: treeCount }, () => poolOf(grow(options, random)));
  });
  const sample: RowSampler = (design, rows, stream) =>
    Float64Array.from(rows, (row) => {
      const { tree, cumulative } = pools[stream.integer(treeCount)];
      const leaf = leafOf(tree, makeMatrix(1, features.length, take(columnOf(design, row), features)), 0);
      const [before, after] = [cumulative[tree.starts[leaf]], cumulative[tree.starts[leaf] + tree.counts[leaf]]];
      return values[tree.rows[countBelow(cumulative, before + stream.integer(after - before), true) - 1]];
    });
  return drawWith(sample, problem, random);
}

export function imputeTree(problem: Problem, random: Random): Draw {
  const mtry = problem.predictors.length - 1;
  return drawFromLeaves(problem, 1, { mtry, nodeSize: NODE_SIZE, bootstrap: false }, random);
}

/** Each tree resamples the bootstrap sample again, and tries half of the predictors at a node, or at least three. */
export function imputeForest(problem: Problem, random: Random): Draw {
  const slopes = problem.predictors.length - 1;
  const mtry = Math.min(slopes, Math.max(FEWEST_TRIED, Math.ceil(slopes / 2)));
  return drawFromLeaves(problem, FOREST_TREES, { mtry, nodeSize: NODE_SIZE, bootstrap: true }, random);
}

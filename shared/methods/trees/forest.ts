/**
 * Breiman's random forest: the mean of trees grown on bootstrap samples, each split the best among `mtry` features
 * drawn at random. Each tree has its own random stream, so a smaller forest is the start of a larger one.
 */
import { InputError } from '../../errors.js';
import { entry, type Matrix, makeMatrix, setEntry } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { withScratch } from '../../numerics/scratch.js';
import { leafOf, rowsOf, type Tree, treeGrower } from '../../numerics/tree.js';
import { addScaled } from '../../numerics/vector.js';
import type { Examples } from '../learners/learner.js';

export interface ForestOptions {
  readonly trees: number;
  readonly mtry: number;
  readonly nodeSize: number;
}

type Target = Pick<Examples, 'y' | 'classes'>;

export interface Forest extends Target {
  readonly trees: readonly Tree[];
}

/** The defaults of R's ranger. */
export function forestDefaults({ x, classes }: Examples): ForestOptions {
  return { trees: 500, mtry: Math.max(1, Math.floor(Math.sqrt(x.columns))), nodeSize: classes === 0 ? 5 : 1 };
}

/** Hands each tree to `visit` as it is grown, with the number grown so far. */
function growTrees(
  { x, y, classes }: Examples,
  { trees, mtry, nodeSize }: ForestOptions,
  random: Random,
  visit: (tree: Tree, grown: number) => void,
): void {
  if (x.rows === 0) throw new InputError('a forest needs at least one training row');
  if (mtry > x.columns) throw new InputError(`mtry: ${mtry} is more than the ${x.columns} features; use a smaller one`);
  withScratch((scratch) => {
    const grow = treeGrower(x, y, classes, scratch);
    for (let t = 0; t < trees; t++) visit(grow({ mtry, nodeSize, bootstrap: true }, random.derive('tree', t)), t + 1);
  });
}

function addClassShares(sums: Matrix, row: number, tree: Tree, leaf: number, y: Float64Array): void {
  const members = rowsOf(tree, leaf);
  const total = members.reduce((sum, member) => sum + tree.weights[member], 0);
  for (const member of members) {
    setEntry(sums, row, y[member], entry(sums, row, y[member]) + tree.weights[member] / total);
  }
}

/** Adds each row's leaf mean, or its leaf's class shares. */
function addVotes(sums: Matrix, tree: Tree, x: Matrix, { y, classes }: Target): void {
  for (let row = 0; row < x.rows; row++) {
    const leaf = leafOf(tree, x, row);
    const value = tree.values[leaf];
    if (classes === 0) sums.data[row] += value;
    else if (value >= 0) setEntry(sums, row, value, entry(sums, row, value) + 1);
    else addClassShares(sums, row, tree, leaf, y);
  }
}

const noVotes = (x: Matrix, { classes }: Target): Matrix => makeMatrix(x.rows, Math.max(1, classes));

const meanVotes = (sums: Matrix, trees: number): Matrix => ({ ...sums, data: sums.data.map((sum) => sum / trees) });

export function fitForest(examples: Examples, options: ForestOptions, random: Random): Forest {
  const trees: Tree[] = [];
  growTrees(examples, options, random, (tree) => trees.push(tree));
  return { trees, y: examples.y, classes: examples.classes };
}

/** Rows × 1 of means, or rows × classes of probabilities. */
export function predictForest(forest: Forest, x: Matrix): Matrix {
  const sums = noVotes(x, forest);
  for (const tree of forest.trees) addVotes(sums, tree, x, forest);
  return meanVotes(sums, forest.trees.length);
}

/** What forests of each size predict for `x`, for the work of the largest and the memory of one tree. */
export function predictBySize(
  examples: Examples,
  options: Omit<ForestOptions, 'trees'>,
  sizes: readonly number[],
  x: Matrix,
  random: Random,
): Matrix[] {
  const sums = noVotes(x, examples);
  const predictions: Matrix[] = [];
  const trees = sizes.reduce((largest, size) => Math.max(largest, size), 0);
  growTrees(examples, { ...options, trees }, random, (tree, grown) => {
    addVotes(sums, tree, x, examples);
    sizes.forEach((size, index) => {
      if (size === grown) predictions[index] = meanVotes(sums, grown);
    });
  });
  return predictions;
}

/** Each feature's fall in impurity, as a mean over the trees. */
export function forestImportance({ trees }: Forest): Float64Array {
  const importance = new Float64Array(trees[0].gains.length);
  for (const { gains } of trees) addScaled(importance, 1 / trees.length, gains);
  return importance;
}

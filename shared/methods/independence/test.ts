/**
 * The contract of a conditional independence test. Variables are numbered from 0. The work that depends only on the
 * conditioning set is done once, by `given`, and shared by all the pairs that are tested against that set.
 */

/** The p-value for the independence of x and y, the same for (y, x). NaN if it cannot be computed. */
export type PairTest = (x: number, y: number) => number;

export interface IndependenceTest {
  /**
   * Prepares the tests given `set`, which is ascending, holds neither variable of a pair, and may change after the last
   * pair is tested. The function returned is valid until the next call of `given`. A p-value below `floor` is of
   * no interest to the caller, so a test may save time by giving 0 for it. With `verdictOnly`, it may
   * likewise give 1 for any other.
   */
  given(set: readonly number[], floor?: number, verdictOnly?: boolean): PairTest;
}

/** The kernels' exports. Arguments of type `usize` are byte addresses; matrices are column-major doubles. */
export * from './cases';
export * from './cholesky';
export * from './conditional';
export * from './decimals';
export * from './distance';
export * from './eigen';
export * from './glasso';
export * from './latent';
export * from './marks';
export * from './pair-forces';
export * from './penalised-mixture';
export * from './product';
export * from './reflections';
export * from './screen';
export * from './soft-sums';
export * from './sort';
export * from './sparse';
export * from './tree';
export * from './vector';

/** Where the compiler's own data ends, and scratch memory may begin. */
export function heapBase(): usize {
  return __heap_base;
}

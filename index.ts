/** The library. Whatever is exported here stays in every later release. */
export type { RunSettings } from './client/execute.js';
export { type Result, readResult } from './client/read-result.js';
export { type JobOf, type OptionsOf, run } from './client/run.js';
export { correctedGram } from './library/corrected-gram.js';
export { fitCovarianceModel } from './library/covariance-model.js';
export { emCovariance } from './library/em-covariance.js';
export { graphicalLasso } from './library/graphical-lasso.js';
export { poolEstimates } from './library/pool-estimates.js';
export { defineAnalysis, defineTask } from './shared/analyses/define.js';
export { loadPlugin } from './shared/analyses/load-plugin.js';
export { InputError, RunError } from './shared/errors.js';
export { type Dag, dSeparated, type GraphEdge, makeDag, toCpdag } from './shared/methods/graph/dag.js';
export { oraclePc } from './shared/methods/pc/oracle.js';
export type { Progress } from './shared/protocol/job.js';
export { readTable } from './shared/table/read.js';
export { fromRows, toRows } from './shared/table/records.js';
export type { Column, FactorColumn, NumberColumn, Table } from './shared/table/table.js';

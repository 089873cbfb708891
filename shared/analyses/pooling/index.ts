/** What the analyses that pool over imputations share: the options, their check, the tasks and the tables. */
export { fitModel } from '../../methods/models/fit.js';
export { checkAnalysed, type ModelRequest, modelOptions, modelsOf, type PoolingOptions } from './options.js';
export { definePooling, type PoolingResult } from './plan.js';
export { poolFits } from './pooled.js';

/** The `embed` analysis: the rows in a few dimensions, from a Gram matrix that is corrected for the gaps. */
import { defineAnalysis, type Task } from '../define.js';
import { checkCounts, embedCounts } from './cells/plan.js';
import { cellTasks } from './cells/tasks.js';
import { selectData } from './data.js';
import { derivedTask } from './derived.js';
import { imputingTasks } from './imputing.js';
import { layoutTask } from './layout.js';
import { checkOptions, embedOptions } from './options.js';
import { embedTable } from './plan.js';
import { clusterTask, eigenTask, modelTask, noiseTask, operatorTask, tileTask } from './tasks.js';

const tasks: readonly Task<never, unknown>[] = [
  modelTask,
  tileTask,
  noiseTask,
  eigenTask,
  operatorTask,
  layoutTask,
  clusterTask,
  ...imputingTasks,
  ...cellTasks,
];

export const embed = defineAnalysis({
  name: 'embed',
  options: embedOptions,
  tasks: [...tasks, ...tasks.map(derivedTask)],
  examples: [
    'lacuna embed examples/assays.csv --truth tissue',
    'lacuna embed examples/assays.csv --truth tissue --impute mean',
    'lacuna embed examples/assays.csv --method umap --k 3',
  ],
  check(table, options) {
    checkOptions(options);
    selectData(checkCounts(table, options), options);
  },
  run: (job, table, options) => (options.counts ? embedCounts : embedTable)(job, table, options),
});

/** What `cv` needs to save its winner. */
import { InputError } from '../../errors.js';
import { learners } from '../../methods/learners/registry.js';
import { columnNamed, type Table } from '../../table/table.js';
import { trainingColumns } from '../apply/columns.js';
import { modelFiles } from '../apply/file.js';
import { storedLearners } from '../apply/kinds/stored-learners.js';
import type { Pipeline } from './pipeline.js';

export function checkSavable(learner: string): void {
  if (storedLearners.has(learner) || !learners.some(({ name }) => name === learner)) return;
  throw new InputError(`saveModel: a ${learner} model cannot be saved; use predict, or choose another learner`);
}

function isPlain(value: unknown): boolean {
  if (typeof value !== 'object') return typeof value !== 'function' && typeof value !== 'symbol';
  if (value === null || ArrayBuffer.isView(value)) return true;
  const isContainer = Array.isArray(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value));
  return isContainer && Object.values(value).every(isPlain);
}

/** A plug-in's model may hold what a file would lose without a word. */
export function storablePipeline(pipeline: Pipeline): Pipeline {
  if (isPlain(pipeline.model)) return pipeline;
  throw new InputError(
    `saveModel: the model of ${pipeline.learner} is not plain data; its fit must return no function, Map or class instance`,
  );
}

export function pipelineFiles(table: Table, data: Pipeline): Record<string, Uint8Array> {
  const predictors = data.steps.predictors.map(({ name }) => columnNamed(table, name, 'saveModel'));
  return modelFiles({ kind: 'cv', columns: trainingColumns(predictors), data });
}

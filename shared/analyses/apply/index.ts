/** The `apply` analysis: imputes or predicts new rows with a saved model, by the plan of the model's kind. */
import * as z from 'zod';
import { InputError } from '../../errors.js';
import type { Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import { allLearners } from '../cv/learners.js';
import { type AnalysisResult, type Attachments, defineAnalysis, type Job } from '../define.js';
import { alignRows, unseenLevelWarnings } from './align.js';
import { modelKinds } from './kinds/registry.js';
import { type OpenModel, openModel } from './open.js';

const applyOptions = z.strictObject({
  model: z.string().min(1).describe('the file that --save-model wrote').meta({ placeholder: 'file' }),
});

type ApplyOptions = z.output<typeof applyOptions>;

function modelOf({ model }: ApplyOptions, attachments: Attachments): OpenModel {
  const attachment = attachments.get(model);
  if (!attachment) throw new InputError(`model: ${quote(model)} did not come with the job; list it in attachments`);
  return openModel(attachment, model);
}

function attachedLearners(options: ApplyOptions, attachments: Attachments): readonly string[] {
  const { kind, model } = modelOf(options, attachments);
  return kind.learners?.(model.data) ?? [];
}

function check(table: Table, options: ApplyOptions, attachments: Attachments): void {
  const lacking = attachedLearners(options, attachments).find((name) => !allLearners().some((it) => it.name === name));
  if (lacking !== undefined) {
    throw new InputError(
      `${options.model}: the model needs the learner ${quote(lacking)}; load the plug-in that supplies it, with --plugin`,
    );
  }
  alignRows(table, modelOf(options, attachments).model.columns);
}

async function run(job: Job, table: Table, options: ApplyOptions, attachments: Attachments): Promise<AnalysisResult> {
  const { kind, model } = modelOf(options, attachments);
  const result = await kind.apply(job, table, model);
  const warnings = new Set([...unseenLevelWarnings(table, model.columns), ...(result.warnings ?? [])]);
  return { ...result, warnings: [...warnings] };
}

export const apply = defineAnalysis({
  name: 'apply',
  options: applyOptions,
  tasks: [...modelKinds.values()].flatMap(({ tasks }) => tasks),
  examples: ['lacuna apply examples/ozone.lacuna examples/airquality-new.csv'],
  attachments: ({ model }) => [model],
  attachedLearners,
  check,
  run,
});

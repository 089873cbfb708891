/** The `apply` analysis: imputes or predicts new rows with a saved model, by the plan of the model's kind. */
import * as z from 'zod';
import { byName } from '../../by-name.js';
import { InputError } from '../../errors.js';
import type { Table } from '../../table/table.js';
import { quote } from '../../wording.js';
import { allLearners } from '../cv/learners.js';
import { type AnalysisResult, type Attachments, defineAnalysis, type Job } from '../define.js';
import { attachedTable } from '../hybrid/sources.js';
import { alignRows, unseenLevelWarnings } from './align.js';
import type { SourceFiles } from './kind.js';
import { modelKinds } from './kinds/registry.js';
import { type OpenModel, openModel } from './open.js';

const applyOptions = z.strictObject({
  model: z.string().min(1).describe('the file that --save-model wrote').meta({ placeholder: 'file' }),
  files: byName(z.string().min(1))
    .default({})
    .describe("a hybrid model's sources that lie in further files")
    .meta({ placeholder: 'source=file' }),
});

type ApplyOptions = z.output<typeof applyOptions>;

function modelOf({ model }: ApplyOptions, attachments: Attachments): OpenModel {
  const attachment = attachments.get(model);
  if (!attachment) throw new InputError(`model: ${quote(model)} did not come with the job; list it in attachments`);
  return openModel(attachment, model);
}

function filesOf({ files }: ApplyOptions, attachments: Attachments): SourceFiles {
  return new Map(
    Object.entries(files).map(([source, name]) => [source, { name, table: attachedTable(attachments, name) }]),
  );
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
  const { kind, model } = modelOf(options, attachments);
  const files = filesOf(options, attachments);
  if (files.size > 0 && !kind.checkFiles) {
    throw new InputError(`files: a model from ${model.kind} has no sources; leave the option out`);
  }
  alignRows(table, model.columns);
  kind.checkFiles?.(table, model, files);
}

async function run(job: Job, table: Table, options: ApplyOptions, attachments: Attachments): Promise<AnalysisResult> {
  const { kind, model } = modelOf(options, attachments);
  const result = await kind.apply(job, table, model, filesOf(options, attachments));
  const warnings = new Set([...unseenLevelWarnings(table, model.columns), ...(result.warnings ?? [])]);
  return { ...result, warnings: [...warnings] };
}

export const apply = defineAnalysis({
  name: 'apply',
  options: applyOptions,
  tasks: [...modelKinds.values()].flatMap(({ tasks }) => tasks),
  examples: ['lacuna apply examples/ozone.lacuna examples/airquality-new.csv'],
  attachments: ({ model, files }) => [...new Set([model, ...Object.values(files)])],
  attachedLearners,
  check,
  run,
});

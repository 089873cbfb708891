/** Gives new subjects the components and predictions of a `hybrid` model, whichever sources they have. */
import { InputError } from '../../../errors.js';
import type { Table } from '../../../table/table.js';
import { quote, quoteList, suggest } from '../../../wording.js';
import { type AnalysisResult, defineTask } from '../../define.js';
import { surveyOf } from '../../hybrid/cells.js';
import { type Model, predictedTable, resultsOf, scoresTable } from '../../hybrid/model.js';
import { joinedPlace, type Layout, type Place, type Source } from '../../hybrid/sources.js';
import { alignRows } from '../align.js';
import type { ModelKind, SourceFiles } from '../kind.js';
import { isConsistent, schema } from './hybrid-stored.js';

/** Refuses a table that lacks some of the source's columns, or has anything but numbers in them. */
function checkColumns(table: Table, { columns }: Source, where: string): void {
  try {
    alignRows(
      table,
      columns.map((name) => ({ type: 'number', name })),
    );
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${where}: ${error.message}`) : error;
  }
}

function layoutOf(table: Table, { sources, id }: Model, files: SourceFiles, warnings: string[]): Layout {
  const names = sources.map(({ name }) => name);
  const stranger = [...files.keys()].find((name) => !names.includes(name));
  if (stranger !== undefined) throw new InputError(`files: no source ${quote(stranger)}; ${suggest(stranger, names)}`);
  if (files.size > 0 && id === null) {
    throw new InputError('files: the model has no identifier to join by; save it anew with id, or use one table');
  }
  const present = new Set(table.columns.map(({ name }) => name));
  const owners = new Map<string, string>();
  const places = sources.map((source): Place => {
    const file = files.get(source.name);
    if (file) {
      checkColumns(file.table, source, file.name);
      return joinedPlace(table, file.name, file.table, id ?? undefined, warnings);
    }
    if (!source.columns.some((name) => present.has(name))) {
      warnings.push(`The new rows have no column of the source ${quote(source.name)}, so it was imputed.`);
      return 'absent';
    }
    for (const name of source.columns) {
      const owner = owners.get(name);
      if (owner !== undefined) {
        throw new InputError(
          `files: ${quoteList([owner, source.name])} both have ${quote(name)}; give one its own file`,
        );
      }
      owners.set(name, source.name);
    }
    checkColumns(table, source, `source ${quote(source.name)}`);
    return 'data';
  });
  if (places.some((place) => place !== 'absent')) return { sources, places };
  throw new InputError(`the new rows have none of the sources ${quoteList(names)}; add their columns, or give files`);
}

const predictTask = defineTask('apply.hybrid', (table, { layout, model }: { layout: Layout; model: Model }) => {
  const warnings = [...surveyOf(table, layout).warnings];
  const { scores, prediction } = resultsOf(table, layout, model);
  const classes = model.response?.classes ?? [];
  const predictions = prediction && predictedTable(table, layout, classes, prediction, (it) => void warnings.push(it));
  return { tables: { ...(predictions && { predictions }), scores: scoresTable(table, model, scores) }, warnings };
});

export const hybridKind: ModelKind<Model> = {
  schema,
  isConsistent,
  tasks: [predictTask],
  checkFiles: (table, { data }, files) => void layoutOf(table, data, files, []),
  async apply(job, table, { data }, files): Promise<AnalysisResult> {
    const warnings: string[] = [];
    const layout = await job.share(layoutOf(table, data, files, warnings));
    const result = await job.run(predictTask, { layout, model: await job.share(data) }, 'applying');
    const headline = [data.response ? 'predictions' : 'scores'];
    return { tables: result.tables, headline, warnings: [...warnings, ...result.warnings] };
  },
};

import { expect, test } from 'vitest';
import * as z from 'zod';
import { defineAnalysis } from '../../../../shared/analyses/define.js';
import { stackImputations } from '../../../../shared/analyses/mice/completion.js';
import { mice } from '../../../../shared/analyses/mice/index.js';
import { imputationTasks, impute } from '../../../../shared/analyses/pc/imputations.js';
import { makeTable } from '../../../../shared/table/table.js';
import { gappyColumns } from '../../../support/gaps.js';
import { runInline } from '../../../support/inline.js';

const settings = { m: 3, iterations: 2, exclude: ['x4'] };
const stacked = defineAnalysis({
  name: 'stacked',
  options: z.strictObject({}),
  tasks: imputationTasks,
  async run(job, table) {
    const { imputations } = await impute(job, table, settings);
    return { tables: { imputed: stackImputations(table, imputations) } };
  },
});

test('the imputations are those of mice', async () => {
  const table = makeTable(gappyColumns(40, 4, 0.2));
  const [ours, theirs] = [await runInline(stacked, table), await runInline(mice, table, settings)];
  expect(ours.tables.imputed).toEqual(theirs.tables.imputed);
});

test('complete data are used once', async () => {
  const { tables } = await runInline(stacked, makeTable(gappyColumns(40, 4, 0)));
  expect(tables.imputed.rowCount).toBe(40);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readResult, run, toRows } from '../../index.js';
import { FormulaGuard, isFormula, unguarded } from '../../shared/table/csv/guard.js';
import { factorColumn, makeTable } from '../../shared/table/table.js';
import { scratchFolder } from '../support/command.js';

test('guarded text is no formula, and the guard can always be undone', () => {
  const texts = fc.string({ unit: fc.constantFrom(..."'=+-@ \t1a"), maxLength: 5 });
  fc.assert(
    fc.property(texts, fc.boolean(), (text, enabled) => {
      const [column]: any = new FormulaGuard(enabled).table(makeTable([factorColumn(text, [text])])).columns;
      expect([column.name, column.levels[0]].map(unguarded)).toEqual([text, text]);
      if (enabled) expect(isFormula(column.levels[0])).toBe(false);
    }),
    { numRuns: 500 },
  );
});

test.for([true, false])('with the guard set to %s, a result reads back as it was', async (formulaGuard) => {
  const out = scratchFolder();
  const data = ['=1+1', '-1', '+', '=1+1', '-1', '+'].map((note, i) => ({ '@x': i === 0 ? null : i, note }));
  const result = await run({ analysis: 'impute', data, options: { method: 'mean' }, write: { formulaGuard } }, { out });
  const mark = formulaGuard ? "'" : '';
  expect(readFileSync(join(out, 'completed.csv'), 'utf8')).toContain(`${mark}@x,note\n3,${mark}=1+1\n1,-1\n2,+\n`);
  expect(result.warnings.some((warning) => /"note".*apostrophe/.test(warning))).toBe(formulaGuard);
  expect(toRows((await readResult(out)).tables.completed)).toEqual(toRows(result.tables.completed));
});

/** Fits the chosen method for new rows, which may have gaps in any column. */
import { InputError } from '../../errors.js';
import { imputerNamed } from '../../methods/steps/steps.js';
import type { Point } from '../../methods/tuning/parameter.js';
import { storedImputers } from '../apply/kinds/stored-imputers.js';
import { defineTask } from '../define.js';
import { type DataSettings, preparedData } from './data.js';

interface FitInput {
  readonly settings: DataSettings;
  readonly method: string;
  readonly point: Point;
}

export function checkSavable(methods: readonly string[]): void {
  const unsavable = methods.find((method) => !storedImputers.has(method));
  if (unsavable === undefined) return;
  throw new InputError(
    `saveModel: ${unsavable} fits no model that could fill a new row; choose one of ${[...storedImputers.keys()].join(', ')}`,
  );
}

export const fitTask = defineTask('impute.fit', (table, { settings, method, point }: FitInput, root) => {
  const { data, units } = preparedData(table, settings);
  const warnings: string[] = [];
  const context = { random: root.derive('fill'), warn: (warning: string): void => void warnings.push(warning) };
  return { units, fitted: imputerNamed(method).fit(data, point, context), warnings };
});

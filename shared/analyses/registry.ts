/** The built-in analyses. Each loads on first use, so that the command starts quickly. */
import { InputError } from '../errors.js';
import { quote, suggest } from '../wording.js';
import type { Analysis } from './define.js';

export const registry = {
  mice: {
    summary: 'impute the gaps several times by chained equations, and pool a model',
    load: async () => (await import('./mice/index.js')).mice,
  },
  pool: {
    summary: "fit a model to stacked imputations and pool it by Rubin's rules",
    load: async () => (await import('./pool/index.js')).pool,
  },
} as const satisfies Record<string, { summary: string; load(): Promise<Analysis> }>;

export type AnalysisName = keyof typeof registry;

export async function loadAnalysis(name: string): Promise<Analysis> {
  if (!Object.hasOwn(registry, name)) {
    throw new InputError(`analysis: there is no ${quote(name)}; ${suggest(name, Object.keys(registry))}`);
  }
  return (registry as Record<string, { load(): Promise<Analysis> }>)[name].load();
}

/** The built-in analyses. Each loads on first use, so that the command starts quickly. */
import { InputError } from '../errors.js';
import { quote, suggest } from '../wording.js';
import type { Analysis } from './define.js';
import { loadedPlugins } from './plugins.js';

interface Entry {
  readonly summary: string;
  /** An option that the command takes before the data, in place of a flag. */
  readonly argument?: string;
  load(): Promise<Analysis>;
}

export const registry = {
  inspect: {
    summary: 'describe the columns and their gaps, and test whether the gaps are completely at random',
    load: async () => (await import('./inspect/index.js')).inspect,
  },
  impute: {
    summary: 'fill the gaps once, by a method tuned on hidden cells',
    load: async () => (await import('./impute/index.js')).impute,
  },
  mice: {
    summary: 'impute the gaps several times by chained equations, and pool a model',
    load: async () => (await import('./mice/index.js')).mice,
  },
  pool: {
    summary: "fit a model to stacked imputations and pool it by Rubin's rules",
    load: async () => (await import('./pool/index.js')).pool,
  },
  cv: {
    summary: 'tune a learner by cross-validated grid search, and predict new rows',
    load: async () => (await import('./cv/index.js')).cv,
  },
  apply: {
    summary: 'impute or predict new rows with a saved model',
    argument: 'model',
    load: async () => (await import('./apply/index.js')).apply,
  },
  pc: {
    summary: 'learn a causal graph by the PC algorithm',
    load: async () => (await import('./pc/index.js')).pc,
  },
  combine: {
    summary: 'pool the partial covariance or correlation matrices of several studies',
    load: async () => (await import('./combine/index.js')).combine,
  },
  covariance: {
    summary: 'estimate covariances or correlations despite gaps, and a sparse inverse by the graphical lasso',
    load: async () => (await import('./covariance/index.js')).covariance,
  },
  mixture: {
    summary: 'cluster incomplete rows by a Gaussian mixture, and select the columns that matter',
    load: async () => (await import('./mixture/index.js')).mixture,
  },
  embed: {
    summary: 'place incomplete rows in a few dimensions by PCA, GPLVM, t-SNE or UMAP, corrected for the gaps',
    load: async () => (await import('./embed/index.js')).embed,
  },
  hybrid: {
    summary: 'find the components that curves, images and wide tables share, and regress on them',
    load: async () => (await import('./hybrid/index.js')).hybrid,
  },
} as const satisfies Record<string, Entry>;

export type AnalysisName = keyof typeof registry;

/** The built-in analyses, and then those of plug-ins. */
export function analysisEntries(): Map<string, Entry> {
  const entries = new Map<string, Entry>(Object.entries(registry));
  for (const plugin of loadedPlugins()) {
    for (const analysis of plugin.analyses) {
      entries.set(analysis.name, { summary: analysis.summary ?? `from ${plugin.name}`, load: async () => analysis });
    }
  }
  return entries;
}

export async function loadAnalysis(name: string): Promise<Analysis> {
  const entries = analysisEntries();
  const entry = entries.get(name);
  if (!entry) throw new InputError(`analysis: there is no ${quote(name)}; ${suggest(name, [...entries.keys()])}`);
  return entry.load();
}

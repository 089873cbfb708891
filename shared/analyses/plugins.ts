/** The plug-ins that this process or thread has loaded. Code never travels: a job names its plug-ins by content hash. */
import type { Learner } from '../methods/learners/learner.js';
import type { Analysis } from './define.js';

/** The default export of a plug-in module. */
export interface Plugin {
  readonly analyses?: readonly Analysis[];
  readonly learners?: readonly Learner[];
}

export interface LoadedPlugin extends Required<Plugin> {
  /** The module's file name, for messages. */
  readonly name: string;
  readonly hash: string;
  readonly path: string;
}

/** By absolute path, so that a module loaded again after an edit replaces its older self. */
const loaded = new Map<string, LoadedPlugin>();

export function addPlugin(plugin: LoadedPlugin): void {
  loaded.set(plugin.path, plugin);
}

export function loadedPlugins(): LoadedPlugin[] {
  return [...loaded.values()];
}

/** The plug-ins that supply an analysis or any of the learners. */
export function pluginsSupplying(analysis: string, learners: readonly string[]): LoadedPlugin[] {
  return loadedPlugins().filter(
    (plugin) =>
      plugin.analyses.some(({ name }) => name === analysis) ||
      plugin.learners.some(({ name }) => learners.includes(name)),
  );
}

/** Says what is wrong if `holder`, this process, lacks one of the plug-ins in the version given. */
export function pluginFault(
  wanted: readonly Pick<LoadedPlugin, 'name' | 'hash'>[],
  holder: string,
): string | undefined {
  const lacking = wanted.find(({ hash }) => !loadedPlugins().some((plugin) => plugin.hash === hash));
  if (!lacking) return undefined;
  const fault = loadedPlugins().some(({ name }) => name === lacking.name) ? 'has another version of' : 'lacks';
  return `${holder} ${fault} the plug-in ${lacking.name}; start it with --plugin and the same file`;
}

/** `--plugin`. A plug-in may add commands, so the modules are loaded before the command line is parsed. */
import { delimiter } from 'node:path';
import { Option } from 'commander';

export function pluginOption(): Option {
  return new Option('--plugin <file>', 'a module of your own learners or analyses; may be repeated').env(
    'LACUNA_PLUGIN',
  );
}

export async function loadNamedPlugins(words: readonly string[]): Promise<void> {
  const flagged = words.flatMap((word, i) =>
    words[i - 1] === '--plugin' ? word : (/^--plugin=(.*)/.exec(word)?.[1] ?? []),
  );
  const files = flagged.length > 0 ? flagged : (process.env.LACUNA_PLUGIN?.split(delimiter).filter(Boolean) ?? []);
  for (const file of files) await (await import('../shared/analyses/load-plugin.js')).loadPlugin(file);
}

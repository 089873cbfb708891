/** Loads a user's module of analyses and learners. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as z from 'zod';
import { InputError, messageOf } from '../errors.js';
import { learners } from '../methods/learners/registry.js';
import { callback, validate } from '../validate.js';
import { quote } from '../wording.js';
import { addPlugin, type LoadedPlugin, loadedPlugins, type Plugin } from './plugins.js';
import { registry } from './registry.js';

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.\.?\/[^'"\n]+)['"]/g;
const COMMANDS = ['run', 'help', 'up', 'coordinator', 'worker', 'jobs', 'status', 'result', 'cancel'];

/** Names become commands and metric labels. */
const name = z.string().regex(/^[a-z][\w.-]{0,63}$/i, 'start with a letter, and use letters, digits, ".", "-" and "_"');
const pluginSchema = z.strictObject({
  analyses: z
    .array(
      z.looseObject({
        name,
        options: z.custom((options) => 'shape' in Object(options), 'give a zod object schema'),
        tasks: z.array(z.looseObject({ name, run: callback })),
        run: callback,
      }),
    )
    .optional(),
  learners: z
    .array(
      z.looseObject({
        name,
        fit: callback,
        predict: callback,
        defaults: callback,
        targets: z.array(z.enum(['number', 'factor'])).min(1),
        parameters: z.record(name, z.looseObject({ type: z.enum(['integer', 'number', 'choice']) })),
      }),
    )
    .optional(),
});

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** Covers the module and the files that it imports by relative path, with any line ends. */
function hashModule(path: string): string {
  const hash = createHash('sha256');
  const files = new Set([path]);
  for (const file of files) {
    const text = readFileSync(file, 'latin1').replaceAll('\r\n', '\n');
    hash.update(`${text.length}:${text}`);
    const imported = [...text.matchAll(RELATIVE_IMPORT)].map(([, target]) => resolve(dirname(file), target));
    for (const next of imported.filter(isFile)) files.add(realpathSync(next));
  }
  return hash.digest('hex');
}

function refuseTakenNames(plugin: LoadedPlugin): void {
  const others = loadedPlugins().filter(({ path, hash }) => path !== plugin.path && hash !== plugin.hash);
  const builtIn = {
    analyses: [...Object.keys(registry), ...COMMANDS],
    learners: learners.map((learner) => learner.name),
  };
  for (const kind of ['analyses', 'learners'] as const) {
    const taken = new Set([...builtIn[kind], ...others.flatMap((other) => other[kind].map((item) => item.name))]);
    for (const item of plugin[kind]) {
      if (taken.has(item.name)) throw new InputError(`${kind}: the name ${quote(item.name)} is taken; choose another`);
      taken.add(item.name);
    }
  }
}

/** Makes a module's analyses and learners available to every later job of this process. */
export async function loadPlugin(file: string): Promise<void> {
  try {
    if (!isFile(file)) throw new InputError('there is no such file; give the path of a JavaScript module');
    const path = realpathSync(file);
    const hash = hashModule(path);
    const { default: exported } = (await import(`${pathToFileURL(path)}?${hash}`)) as { default?: Plugin };
    validate(pluginSchema, exported, ['default export']);
    const plugin = {
      name: basename(path),
      hash,
      path,
      analyses: exported?.analyses ?? [],
      learners: exported?.learners ?? [],
    };
    refuseTakenNames(plugin);
    addPlugin(plugin);
  } catch (error) {
    throw new InputError(`plug-in ${file}: ${messageOf(error)}`);
  }
}

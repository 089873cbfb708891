/**
 * Bundles the command, the library and the thread entry. Libraries made of many small files (zod, Observable Plot,
 * stdlib) take longer to load than a small job takes to run, so they are bundled; the rest stay dependencies.
 */
import { chmod, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build, type Metafile } from 'esbuild';

/** Bundled for speed, and a dependency because the published types name it. */
const BUNDLED_DEPENDENCIES = ['zod'];

/**
 * piscina loads a thread's file with `require`. Node aborts the whole process if a thread is stopped while it requires
 * an ES module, as when a job ends before its threads have started, so they enter through CommonJS.
 */
const THREAD_ENTRY = "module.exports = import('./thread.js').then((thread) => thread.default);\n";

async function licencesOf(metafile: Metafile): Promise<string> {
  const folders = Object.keys(metafile.inputs).flatMap(
    (input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? [],
  );
  const packagesByText = new Map<string, string[]>();
  for (const folder of [...new Set(folders)].sort()) {
    const file = (await readdir(folder)).find((name) => /^licen[cs]e/i.test(name));
    const manifest = JSON.parse(await readFile(join(folder, 'package.json'), 'utf8')) as Record<string, string>;
    const text = file ? await readFile(join(folder, file), 'utf8') : `Licence: ${manifest.license}`;
    packagesByText.set(text, [...(packagesByText.get(text) ?? []), manifest.name]);
  }
  return [...packagesByText].map(([text, names]) => `# ${names.join(', ')}\n\n${text}`).join('\n\n');
}

export async function bundle(): Promise<void> {
  const { dependencies } = JSON.parse(await readFile('package.json', 'utf8')) as { dependencies: object };
  const { metafile } = await build({
    entryPoints: { lacuna: 'cli/main.ts', index: 'index.ts', thread: 'worker/thread.ts' },
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    chunkNames: '[name]-[hash]',
    external: [...Object.keys(dependencies).filter((name) => !BUNDLED_DEPENDENCIES.includes(name)), 'canvas'],
    // Bundled CommonJS libraries call `require` for Node's own modules.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
    metafile: true,
  });
  await writeFile('dist/thread.cjs', THREAD_ENTRY);
  await chmod('dist/lacuna.js', 0o755);
  await writeFile('dist/THIRD-PARTY-LICENCES.txt', await licencesOf(metafile));
}

/** Writes the source files of `shared/generated`. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join, sep } from 'node:path';

const KERNEL_SOURCE = 'shared/numerics/assembly';
/** No relaxed SIMD: its results depend on the processor. */
const COMPILER_FLAGS = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd,threads'],
  ...['--importMemory', '--zeroFilledMemory', '--sharedMemory', '--initialMemory', '64', '--maximumMemory', '65536'],
];

/** A hash of every TypeScript file in the folders, the same on any platform. */
async function hashSources(folders: readonly string[], extra: string): Promise<string> {
  const hash = createHash('sha256').update(extra);
  for (const folder of folders) {
    const names = (await readdir(folder, { recursive: true })).map((name) => name.split(sep).join('/'));
    for (const name of names.filter((entry) => entry.endsWith('.ts')).sort()) {
      hash.update(name).update((await readFile(join(folder, name), 'utf8')).replaceAll('\r\n', '\n'));
    }
  }
  return hash.digest('hex').slice(0, 12);
}

export async function generateKernels(): Promise<void> {
  const target = 'shared/generated/kernels.ts';
  const stamp = `// Compiled from ${KERNEL_SOURCE} (${await hashSources([KERNEL_SOURCE], COMPILER_FLAGS.join())}).\n`;
  if (existsSync(target) && (await readFile(target, 'utf8')).startsWith(stamp)) return;
  const { main } = await import('assemblyscript/asc');
  let binary = '';
  const { error, stderr } = await main([`${KERNEL_SOURCE}/index.ts`, '--outFile', 'kernels.wasm', ...COMPILER_FLAGS], {
    writeFile: (_name, contents) => {
      binary = Buffer.from(contents).toString('base64');
    },
  });
  if (error) throw new Error(`The kernels did not compile:\n${stderr.toString()}`);
  await mkdir('shared/generated', { recursive: true });
  await writeFile(target, `${stamp}export const KERNELS_BASE64: string = '${binary}';\n`);
}

/** The engine version changes with any code that a task can run, so a stored result is never reused by other code. */
export async function generateEngineVersion(): Promise<void> {
  const { version } = JSON.parse(await readFile('package.json', 'utf8')) as { version: string };
  const folders = ['analyses', 'methods', 'numerics', 'protocol', 'table'].map((name) => `shared/${name}`);
  const engine = `${version}+${await hashSources(folders, '')}`;
  await writeFile(
    'shared/generated/version.ts',
    `export const PACKAGE_VERSION: string = '${version}';\nexport const ENGINE_VERSION: string = '${engine}';\n`,
  );
}

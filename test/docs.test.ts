/** Runs the manual's commands and JavaScript on the example files, and follows its links. */
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { scratchFolder, startCommand, wordsOf } from './support/command.js';

const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);

function commandsOf(page: string): string[] {
  return [...readFileSync(page, 'utf8').matchAll(/```sh\n(.*?)```/gs)]
    .flatMap(([, block]) => block.replace(/\\\n/g, ' ').split('\n'))
    .map((line) => line.replace(/^(npm ci && )?npx /, '').replace(/\s+# .*$/, ''))
    .filter((line) => /^lacuna .*examples\//.test(line) && !line.includes('--server'));
}

test.for(pages.filter((page) => commandsOf(page).length > 0))('the commands of %s run', async (page) => {
  const cwd = scratchFolder();
  symlinkSync(resolve('examples'), join(cwd, 'examples'));
  for (const line of commandsOf(page)) {
    // A second thread takes longer to start than most examples take to run.
    const threads = line.includes('--threads') ? [] : ['--threads', '1'];
    const { status, stderr } = await startCommand([...wordsOf(line).slice(1), ...threads], { cwd }).ended;
    expect(status, `${line}\n${stderr}`).toBe(0);
  }
});

function scriptsOf(page: string): string[] {
  return [...readFileSync(page, 'utf8').matchAll(/```js\n(.*?)```/gs)]
    .map(([, script]) => script)
    .filter((script) => script.includes("from 'lacuna-stats'"));
}

test.for(pages.filter((page) => scriptsOf(page).length > 0))('the JavaScript of %s runs', async (page) => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(resolve('.'), join(cwd, 'node_modules', 'lacuna-stats'));
  symlinkSync(resolve('examples'), join(cwd, 'examples'));
  for (const script of scriptsOf(page)) {
    writeFileSync(join(cwd, 'example.mjs'), script);
    const { stderr } = await promisify(execFile)(process.execPath, ['example.mjs'], { cwd });
    expect(stderr).toBe('');
  }
});

test('links lead to files, and the README lists every page', () => {
  for (const page of pages) {
    for (const [, target] of readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)) {
      expect(existsSync(join(dirname(page), target)), `${page}: ${target}`).toBe(true);
    }
    if (page !== 'README.md') expect(readFileSync('README.md', 'utf8')).toContain(`(${page})`);
  }
});

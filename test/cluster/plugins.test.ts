import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Server, TestCluster } from '../support/cluster.js';
import { lacuna, resultFiles, scratchFolder } from '../support/command.js';

const PLUGIN = '--plugin=examples/plugin.js';
const DATA = 'examples/airquality.csv';
const MEDIAN = ['median', DATA, '--column=Ozone', PLUGIN];
const SMOOTHER = ['cv', DATA, '--learner=smoother', '--target=Temp', `--predict=${DATA}`, PLUGIN];
const cluster = new TestCluster();
let coordinator: Server;
let worker: Server;

beforeAll(async () => {
  await cluster.startNats();
  [coordinator, worker] = await Promise.all([cluster.coordinator('0', PLUGIN), cluster.worker(PLUGIN)]);
});

afterAll(() => cluster.stop());

const onCluster = (words: string[], out = scratchFolder()) =>
  lacuna(...words, '--out', out, '--server', coordinator.url);

/** A learner that predicts a constant, which it imports from a second file. */
function constantLearner(value: number) {
  const folder = scratchFolder({
    'value.mjs': `export default ${value};`,
    'constant.mjs': `import value from './value.mjs';
      export default { learners: [{ name: 'constant', targets: ['number'], parameters: {}, defaults: () => ({}),
        fit: () => value, predict: (model, { rows }) => ({ rows, columns: 1, data: new Float64Array(rows).fill(model) }) }] };`,
  });
  return { folder, job: ['cv', DATA, '--learner=constant', '--target=Temp', '--plugin', join(folder, 'constant.mjs')] };
}

test.for([MEDIAN, SMOOTHER])('%s from a plug-in gives the same bytes on a cluster', async (words) => {
  const [local, remote] = [scratchFolder(), scratchFolder()];
  for (const { status, stderr } of await Promise.all([lacuna(...words, '--out', local), onCluster(words, remote)])) {
    expect(status, stderr).toBe(0);
  }
  expect(resultFiles(remote)).toEqual(resultFiles(local));
});

test.for([SMOOTHER, ['impute', DATA, '--method=stochastic']])(
  'a model from %s is saved and applied with the same bytes on a cluster',
  async (words) => {
    const model = join(scratchFolder(), 'saved.lacuna');
    async function saveAndApply(...where: string[]) {
      const out = scratchFolder();
      rmSync(model, { force: true });
      await lacuna(...words, '--save-model', model, '--out', out, ...where);
      const { status, stderr } = await lacuna('apply', model, DATA, PLUGIN, '--out', out, ...where);
      expect(status, stderr).toBe(0);
      return { model: readFileSync(model), files: resultFiles(out) };
    }
    expect(await saveAndApply('--server', coordinator.url)).toEqual(await saveAndApply());
  },
);

test('an edit to a file that a plug-in imports makes new tasks', async () => {
  const { folder, job } = constantLearner(70);
  const grid = async () => {
    await lacuna(...job, '--out', join(folder, 'out'));
    return readFileSync(join(folder, 'out/grid.csv'), 'utf8');
  };
  const before = await grid();
  writeFileSync(join(folder, 'value.mjs'), 'export default 80;');
  expect(await grid()).not.toBe(before);
});

test.for([
  ['export default { analysis: [] };', 'did you mean "analyses"?'],
  ['export default { learners: [{ name: "a" }] };', 'learners, item 1.fit'],
  ['export default {', 'plug-in'],
])('the plug-in %s is refused', async ([source, words]) => {
  const { status, stderr } = await lacuna(
    '--plugin',
    join(scratchFolder({ 'p.mjs': source }), 'p.mjs'),
    'inspect',
    DATA,
  );
  expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
});

test('a coordinator or a worker that lacks the plug-in says so', async () => {
  const refused = await onCluster(constantLearner(1).job);
  expect([refused.status, refused.stderr]).toEqual([
    2,
    expect.stringContaining('coordinator lacks the plug-in constant.mjs'),
  ]);
  await Promise.all([worker.child.stop(), cluster.worker()]);
  const failed = await onCluster([...MEDIAN, '--seed=2']);
  expect([failed.status, failed.stderr]).toEqual([1, expect.stringContaining('a worker lacks the plug-in plugin.js')]);
});

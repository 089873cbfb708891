import { expect, onTestFinished, test } from 'vitest';
import { metric, TestCluster } from '../support/cluster.js';
import { lacuna, resultFiles, scratchFolder } from '../support/command.js';

test('a cluster continues chains and runs shifts, with the files of a local run', async () => {
  const cluster = new TestCluster();
  onTestFinished(() => cluster.stop());
  await cluster.startNats();
  const [coordinator] = await Promise.all([cluster.coordinator(), cluster.worker()]);
  const job = ['mice', 'examples/airquality.csv', '--m=3', '--model=Ozone ~ Wind', '--shifts=Ozone=-50,50'];
  const server = ['--server', coordinator.url];
  const [remote, local] = [scratchFolder(), scratchFolder()];
  await lacuna(...job, '--iterations=5', ...server, '--out', scratchFolder());
  await Promise.all([lacuna(...job, ...server, '--out', remote), lacuna(...job, '--threads=1', '--out', local)]);
  // The plan, and the first segment of each chain.
  expect(await metric(coordinator, 'lacuna_tasks_total{outcome="reused"}')).toBe(1 + 3);
  expect(resultFiles(remote)).toHaveProperty(['sensitivity.csv']);
  expect(resultFiles(remote)).toEqual(resultFiles(local));
});

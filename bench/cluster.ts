/** npm run bench:cluster [-- PART…]: measures a cluster of real processes on loopback. It needs Linux. */
import { findNatsServer } from '../test/support/programs.js';
import { Api, cpuSeconds, liveMemory, Rig, until } from './cluster-rig.js';
import { isInstalled, measurePeer } from './measure.js';
import type { Peer } from './workloads.js';

const EMPTY_TASKS = 10_000;
const SMALL_JOBS = 1000;
const JOBS_AT_ONCE = 10;
const MEMORY_READINGS = 5;
const SLEEPERS = 4;
const SLOTS = 1000;
/** Task lengths in milliseconds, each with the number of tasks for a slot. */
const SLEEPS = [
  [50, 15],
  [200, 15],
  [1000, 6],
  [5000, 2],
];

function row(...cells: readonly (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

function heading(...cells: readonly string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => '---'));
}

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;

async function throughput(rig: Rig): Promise<void> {
  const [{ url }] = await Promise.all([rig.coordinator(), rig.worker(), rig.worker()]);
  const api = await new Api(url).upload();
  heading(`${EMPTY_TASKS} empty tasks, two workers of one thread`, 'rate');
  for (const [seed, label] of ['first job', 'second job', 'third job'].entries()) {
    const seconds = await api.run({ tasks: EMPTY_TASKS, ms: 0 }, seed);
    row(`Lacuna, ${label}`, `${(EMPTY_TASKS / seconds).toFixed(0)} tasks/s`);
  }
  const dask: Peer = { label: 'Dask', language: 'Python', packages: ['distributed', 'pandas'] };
  row('Dask, first job', isInstalled(dask) ? measurePeer(dask, 'dask', 'x').output : 'not installed');
}

/** From the signal until the other coordinator has claimed the job. */
async function takeover(rig: Rig): Promise<void> {
  await rig.worker();
  heading('signal', 'seconds to take over', 'tasks finished before', 'tasks reused');
  for (const [seed, signal] of (['SIGKILL', 'SIGTERM'] as const).entries()) {
    const first = await rig.coordinator();
    const api = await new Api(first.url).upload();
    const { id } = await api.submit({ tasks: 200, ms: 50 }, seed);
    await until(async () => (await api.status(id)).progress.done >= 10);
    let takenAt = 0;
    const second = await rig.coordinator((line) => {
      if (line.includes('"job started"')) takenAt = performance.now();
    });
    const { done } = (await api.status(id)).progress;
    const start = performance.now();
    await first.child.stop(signal);
    await until(() => takenAt > 0);
    const { progress } = await new Api(second.url).status(id, 30);
    row(signal, ((takenAt - start) / 1000).toFixed(2), done, progress.reused);
    await second.child.stop();
  }
}

/** Live memory is the heap and its buffers after a collection, so a leak shows there however small it is. */
async function memory(rig: Rig): Promise<void> {
  const members = await Promise.all([rig.coordinator(), rig.worker()]);
  const api = await new Api(members[0].url).upload();
  heading('jobs', 'coordinator: live MiB', 'resident', 'worker: live MiB', 'resident');
  for (let done = JOBS_AT_ONCE; done <= SMALL_JOBS; done += JOBS_AT_ONCE) {
    await Promise.all(Array.from({ length: JOBS_AT_ONCE }, (_, job) => api.run({ tasks: 4, ms: 0 }, done + job)));
    if (done % (SMALL_JOBS / MEMORY_READINGS) !== 0) continue;
    const usages = await Promise.all(members.map(liveMemory));
    const bytes = usages.flatMap(({ heapUsed, external, rss }) => [heapUsed + external, rss]);
    row(done, ...bytes.map((count) => (count / 2 ** 20).toFixed(1)));
  }
}

/** Use is the time slept over the slots' time from submission to the end. CPU is in shares of one core. */
async function scale(rig: Rig): Promise<void> {
  const coordinator = await rig.coordinator();
  const workers = await Promise.all(Array.from({ length: SLEEPERS }, () => rig.sleeper(SLOTS / SLEEPERS)));
  const api = await new Api(coordinator.url).upload();
  const cpu = (): number[] =>
    [[coordinator], [rig.nats], workers].map((group) => group.reduce((sum, member) => sum + cpuSeconds(member), 0));
  await api.run({ tasks: 2 * SLOTS, ms: 50 }, 0);
  heading('task, ms', 'tasks', 'tasks/s', `use of ${SLOTS} slots`, 'CPU: coordinator', 'NATS', 'workers');
  for (const [ms, rounds] of SLEEPS) {
    const tasks = rounds * SLOTS;
    const before = cpu();
    const seconds = await api.run({ tasks, ms }, 1);
    const shares = cpu().map((after, index) => percent((after - before[index]) / seconds));
    row(ms, tasks, (tasks / seconds).toFixed(0), percent((rounds * ms) / 1000 / seconds), ...shares);
  }
}

const PARTS = new Map(Object.entries({ throughput, takeover, memory, scale }));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : [...PARTS.keys()];

process.env.LACUNA_NATS_SERVER = findNatsServer();
for (const name of chosen) {
  const part = PARTS.get(name);
  if (!part) {
    console.error(`There is no part "${name}"; choose from ${[...PARTS.keys()].join(', ')}.`);
    process.exit(2);
  }
  await Rig.use(part);
}

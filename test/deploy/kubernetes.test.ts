import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { until } from '../support/cluster.js';
import { named, podTemplate, render, validate } from '../support/kubernetes.js';
import { Loopback, SECRETS } from '../support/loopback.js';
import { type Pod, podsOf } from '../support/pods.js';

const text = (path: string) => readFileSync(path, 'utf8');
const folders = readdirSync('k8s', { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('kustomization.yaml'))
  .map(dirname);
const selects = (selector: object, labels: Record<string, string>) =>
  Object.entries(selector).every(([name, value]) => labels[name] === value);

describe('the manifests', () => {
  test.each(folders)('%s is valid, and its pods are confined', async (folder) => {
    const objects = render(folder);
    for (const object of objects) await validate(object);
    const pods = objects.map(podTemplate).filter(Boolean);
    expect(pods).not.toEqual([]);
    for (const { spec } of pods) {
      expect(spec).toMatchObject({ automountServiceAccountToken: false, securityContext: { runAsNonRoot: true } });
      expect(spec.containers).toMatchObject([
        {
          securityContext: { readOnlyRootFilesystem: true, allowPrivilegeEscalation: false },
          resources: { requests: { cpu: expect.anything() }, limits: { memory: expect.anything() } },
        },
      ]);
    }
  });

  test('validation refuses a misspelled field and a wrong type', async () => {
    const worker = named(render('base'), 'Deployment', 'lacuna-worker');
    await expect(validate({ ...worker, spec: { ...worker.spec, replicas: 'two' } })).rejects.toThrow(/replicas/);
    podTemplate(worker).spec.containers[0].readinessProbe.periodSecond = 5;
    await expect(validate(worker)).rejects.toThrow(/unknown fields: .*readinessProbe\/periodSecond$/);
  });

  test('services, budgets, monitors and the scaler find what they name', () => {
    const objects = render('overlays/keda');
    for (const workload of objects.filter(podTemplate)) {
      const { metadata, spec } = podTemplate(workload);
      const service = named(objects, 'Service', workload.metadata.name).spec;
      const budget = named(objects, 'PodDisruptionBudget', workload.metadata.name).spec;
      expect(selects(service.selector, metadata.labels)).toBe(true);
      expect(selects(budget.selector.matchLabels, metadata.labels)).toBe(true);
      for (const { port, targetPort } of service.ports) {
        expect(spec.containers[0].ports).toContainEqual({ name: targetPort, containerPort: port });
      }
    }
    for (const { job_name: job } of parse(text('deploy/prometheus/prometheus.yml')).scrape_configs) {
      const { selector, endpoints } = named(objects, 'ServiceMonitor', job).spec;
      const service = named(objects, 'Service', job);
      expect(selects(selector.matchLabels, service.metadata.labels)).toBe(true);
      expect(endpoints[0].port).toBe(service.spec.ports[0].name);
    }
    const { scaleTargetRef } = named(objects, 'ScaledObject', 'lacuna-worker').spec;
    expect(named(objects, 'Deployment', scaleTargetRef.name).spec.replicas).toBeUndefined();
  });
});

async function expectProbesToPass(machine: Loopback, pods: Pod[]) {
  for (const { host, probes } of pods) {
    expect(probes).toHaveLength(3);
    for (const { path, port } of probes) await until(async () => (await fetch(machine.url(host, port) + path)).ok);
  }
}

async function runNightly(machine: Loopback): Promise<string> {
  const [pod] = podsOf(render('examples/nightly'));
  const child = machine.run({ ...pod, mounts: { '/batch': { 'input.csv': text('examples/airquality.csv') } } });
  const { message } = await child.ended;
  expect(child.process.exitCode, message).toBe(0);
  return text(machine.path(pod, 'batch/results/lacuna-nightly-1/imputed.csv'));
}

/** Each metric in a query, alone and with the outcome that it selects. */
function seriesIn(query: string): string[] {
  const selectors = query.matchAll(/(?<![\w$])((?:lacuna|process|nodejs)_\w+)(?:\{(outcome="\w+")\})?/g);
  return [...selectors].map(([, name, outcome]) => (outcome ? `${name}{${outcome}}` : name));
}

describe('the base and the small overlay, run as processes', () => {
  const machine = new Loopback();
  const smallMachine = new Loopback();
  let smallPods: Pod[];
  let pods: Pod[];
  let imputed: string;
  const api = (path: string, token = SECRETS.token) =>
    fetch(`${machine.url('lacuna-coordinator', 8080)}/v1/${path}`, { headers: { authorization: `Bearer ${token}` } });

  beforeAll(async () => {
    pods = podsOf(render('base'));
    smallPods = podsOf(render('overlays/small'));
    await Promise.all([machine.start(pods), smallMachine.start(smallPods)]);
    imputed = await runNightly(machine);
  });
  afterAll(() => Promise.all([machine.stop(), smallMachine.stop()]));

  test('the small overlay has one of each, passes its probes and gives the same result', async () => {
    expect(smallPods).toHaveLength(3);
    await expectProbesToPass(smallMachine, smallPods);
    expect(await runNightly(smallMachine)).toBe(imputed);
  });

  test('every probe of the base passes', () => expectProbesToPass(machine, pods));

  test('every stream has three replicas, and every write is synced', async () => {
    const state = await (
      await fetch(`${machine.url('lacuna-nats-0.lacuna-nats', 8222)}/jsz?streams=1&config=1`)
    ).json();
    const copies = state.account_details.flatMap((account: any) =>
      (account.stream_detail ?? []).map((stream: any) => stream.config.num_replicas),
    );
    expect(new Set(copies)).toEqual(new Set([3]));
    expect(state.config.sync_always).toBe(true);
  });

  test('the API needs the token from the secret', async () => {
    expect([(await api('jobs')).status, (await api('jobs', 'another')).status]).toEqual([200, 401]);
  });

  test("the CronJob's command writes its result, and makes no second job when it is repeated", async () => {
    expect(imputed).toMatch(/^20,153,/m);
    expect(await runNightly(machine)).toBe(imputed);
    expect((await (await api('jobs')).json()).jobs).toHaveLength(1);
  });

  test('every metric in the alerts, the dashboard, the scaler and the manual is exposed', async () => {
    const services = pods.filter(({ image }) => image.startsWith('lacuna:'));
    const pages = services.map(async ({ host }) => (await fetch(`${machine.url(host, 8080)}/metrics`)).text());
    const page = (await Promise.all(pages)).join('\n');
    const exposed = page.split('\n').flatMap((line) => [/^\w*/.exec(line)![0], line.split(' ')[0]]);
    const sources = [
      parse(text('deploy/prometheus/alerts.yaml')).groups.flatMap(({ rules }: any) =>
        rules.map(({ expr }: any) => expr),
      ),
      JSON.parse(text('deploy/grafana/dashboard.json')).panels.flatMap(({ targets }: any) =>
        targets.map(({ expr }: any) => expr),
      ),
      named(render('overlays/keda'), 'ScaledObject', 'lacuna-worker').spec.triggers.map(
        ({ metadata }: any) => metadata.query,
      ),
    ];
    for (const queries of sources) {
      const series: string[] = queries.flatMap(seriesIn);
      expect(series).not.toEqual([]);
      expect(series.filter((name) => !exposed.includes(name))).toEqual([]);
    }
    const declared = [...page.matchAll(/^# TYPE (lacuna_\w+)/gm)].map(([, name]) => name);
    expect(new Set(text('docs/monitoring.md').match(/(?<=^\| `)lacuna_\w+/gm))).toEqual(new Set(declared));
  });
});

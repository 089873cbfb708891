import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { type Container, Loopback, SECRETS } from '../support/loopback.js';

const VARIABLES: Record<string, string> = {
  LACUNA_TOKEN: SECRETS.token,
  LACUNA_NATS_PASSWORD: SECRETS['nats-password'],
};
const text = (path: string) => readFileSync(path, 'utf8');
const { services } = parse(
  text('deploy/compose.yaml').replace(/\$\{(\w+):\?[^}]*\}/g, (_reference, name) => VARIABLES[name]),
  { merge: true },
);

function containerOf(host: string, ports: number[], mounts: Container['mounts'] = {}): Container {
  const { image, command, environment } = services[host];
  return { host, image, args: command, env: environment, ports, mounts };
}

test('the services of the compose file, run as processes, become ready where Prometheus looks for them', async () => {
  const machine = new Loopback();
  onTestFinished(() => machine.stop());
  await machine.start([
    containerOf('nats', [4222, 8222], { '/etc/nats': { 'nats.conf': text('deploy/nats.conf') }, '/data': {} }),
    containerOf('coordinator', [8080]),
    containerOf('worker', [8080]),
  ]);
  for (const { dns_sd_configs: found } of parse(text('deploy/prometheus/prometheus.yml')).scrape_configs) {
    const [{ names, port }] = found;
    expect((await fetch(`${machine.url(names[0], port)}/readyz`)).status).toBe(200);
  }
});

test('the files that the compose file mounts exist, and its ports are published on loopback', () => {
  for (const { volumes = [], ports = [] } of Object.values<any>(services)) {
    const files = volumes.map((volume: string) => volume.split(':')[0]).filter((path: string) => path.startsWith('.'));
    expect(files.filter((path: string) => !existsSync(join('deploy', path)))).toEqual([]);
    for (const port of ports) expect(port).toMatch(/^127\.0\.0\.1:/);
  }
});

test('the image is given every source folder', () => {
  const admitted = text('.dockerignore').match(/(?<=^!).*/gm);
  const sources = JSON.parse(text('tsconfig.json')).include.filter((path: string) => path !== 'bench');
  expect(admitted).toEqual(expect.arrayContaining(sources));
});

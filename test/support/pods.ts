/** The containers that Kubernetes would start for a rendered workload. */
import { named, podTemplate } from './kubernetes.js';
import { type Container, SECRETS } from './loopback.js';

export interface Pod extends Container {
  readonly probes: { path: string; port: number }[];
}

function expanded(text: string, env: Record<string, string>): string {
  return text.replace(/\$\((\w+)\)/g, (reference, name) => env[name] ?? reference);
}

function environment(objects: any[], container: any, fields: Record<string, string>): Record<string, string> {
  const maps = (container.envFrom ?? []).map(({ configMapRef }: any) => named(objects, 'ConfigMap', configMapRef.name));
  const env = Object.assign({}, ...maps.map(({ data }: any) => data));
  for (const { name, value, valueFrom } of container.env) {
    if (value !== undefined) env[name] = expanded(value, env);
    else env[name] = valueFrom.fieldRef ? fields[valueFrom.fieldRef.fieldPath] : SECRETS[valueFrom.secretKeyRef.key];
    if (env[name] === undefined) throw new Error(`${name} has no value`);
  }
  return env;
}

/** The first replica of a Deployment stands for its Service. */
function hostOf(objects: any[], { kind, metadata: { name }, spec }: any, index: number): string {
  if (kind === 'StatefulSet') return `${name}-${index}.${named(objects, 'Service', spec.serviceName).metadata.name}`;
  return index === 0 ? name : `${name}-${index}`;
}

function podOf(objects: any[], workload: any, index: number): Pod {
  const { containers, volumes } = podTemplate(workload).spec;
  const [{ image, args, ports = [], volumeMounts, startupProbe, livenessProbe, readinessProbe }] = containers;
  const env = environment(objects, containers[0], {
    'metadata.name': `${workload.metadata.name}-${index}`,
    "metadata.labels['batch.kubernetes.io/job-name']": `${workload.metadata.name}-1`,
  });
  const filesOf = (volume: string) => {
    const { configMap } = volumes.find(({ name }: any) => name === volume) ?? {};
    return configMap ? named(objects, 'ConfigMap', configMap.name).data : {};
  };
  return {
    host: hostOf(objects, workload, index),
    image,
    env,
    args: args.map((word: string) => expanded(word, env)),
    ports: ports.map(({ containerPort }: any) => containerPort),
    mounts: Object.fromEntries(volumeMounts.map(({ name, mountPath }: any) => [mountPath, filesOf(name)])),
    probes: [startupProbe, livenessProbe, readinessProbe].filter(Boolean).map(({ httpGet }) => ({
      path: httpGet.path,
      port: ports.find(({ name }: any) => name === httpGet.port).containerPort,
    })),
  };
}

export function podsOf(objects: any[]): Pod[] {
  return objects
    .filter(podTemplate)
    .flatMap((workload) =>
      Array.from({ length: workload.spec.replicas ?? 1 }, (_, index) => podOf(objects, workload, index)),
    );
}

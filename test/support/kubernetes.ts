/** Renders and validates the manifests in k8s/. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseAllDocuments } from 'yaml';
import { installedModules } from './programs.js';

const SCHEMA_PACKAGES = new Map([
  ['keda.sh', '@kubernetes-models/keda'],
  ['monitoring.coreos.com', '@kubernetes-models/prometheus-operator'],
]);

const rendered = new Map<string, string>();

export function render(folder: string): any[] {
  const text =
    rendered.get(folder) ??
    execFileSync(process.env.LACUNA_TEST_KUBECTL as string, ['kustomize', join('k8s', folder)], { encoding: 'utf8' });
  rendered.set(folder, text);
  return parseAllDocuments(text).map((document) => document.toJS());
}

export function named(objects: any[], kind: string, name: string) {
  const found = objects.find((object) => object.kind === kind && object.metadata.name === name);
  if (!found) throw new Error(`there is no ${kind} ${name}`);
  return found;
}

export function podTemplate(object: any) {
  return (object.spec?.jobTemplate ?? object).spec?.template;
}

/** A copy of `value` that keeps in `unread` the path of every field that nobody has read. */
function watched(value: any, path: string, unread: Set<string>): any {
  if (typeof value !== 'object' || value === null) return value;
  const copy = Array.isArray(value) ? [] : {};
  for (const [key, field] of Object.entries(value)) {
    const place = `${path}/${key}`;
    const inner = watched(field, place, unread);
    unread.add(place);
    const get = () => {
      unread.delete(place);
      return inner;
    };
    Object.defineProperty(copy, key, { enumerable: true, get });
  }
  return copy;
}

/** The schemas let unknown fields pass. But a validator reads each field that it knows, so the rest are misspelled. */
export async function validate(object: any): Promise<void> {
  const source = SCHEMA_PACKAGES.get(object.apiVersion.split('/')[0]) ?? 'kubernetes-models';
  const modules = installedModules('kubernetes-schemas');
  const models = await import(pathToFileURL(join(modules, source, object.apiVersion, `${object.kind}.js`)).href);
  const unread = new Set<string>();
  models[object.kind].prototype.validate.call(watched(object, object.kind, unread));
  if (unread.size > 0) throw new Error(`unknown fields: ${[...unread].join(', ')}`);
}

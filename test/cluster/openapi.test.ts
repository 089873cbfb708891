/** The OpenAPI description is valid, and is of the routes that are served. */
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { createApi } from '../../coordinator/api/api.js';
import { analysisEntries } from '../../shared/analyses/registry.js';

const api = createApi({} as never, {} as never);
const description = await (await api.request('/v1/openapi.json')).json();

test('it is valid OpenAPI 3.1', async () => {
  const validator = new Validator();
  expect(await validator.validate(structuredClone(description))).toEqual({ valid: true });
  expect(validator.version).toBe('3.1');
});

test('it lists exactly the routes that are served', () => {
  const served = api.routes.map(({ method, path }) => `${method.toLowerCase()} ${path.replace(/:(\w+)/g, '{$1}')}`);
  const listed = Object.entries<object>(description.paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method} ${path}`),
  );
  expect(listed.sort()).toEqual(served.sort());
});

test('it has the options of every analysis', () => {
  const jobs: { title: string }[] = description.components.schemas.Submission.oneOf;
  expect(jobs.map(({ title }) => title)).toEqual([...analysisEntries()].map(([name]) => name));
  expect(jobs.find(({ title }) => title === 'mice')).toHaveProperty('properties.options.properties.m.default', 20);
});

/** The OpenAPI 3.1 description of the API, made from the schemas that check its requests. */
import * as z from 'zod';
import { analysisEntries, loadAnalysis } from '../../shared/analyses/registry.js';
import { ENGINE_VERSION } from '../../shared/generated/version.js';
import { VALUE_CONTENT_TYPE } from '../../shared/protocol/api.js';
import { answerSchemas } from './answer-schemas.js';
import { submissionSchema, waitSchema } from './jobs.js';
import { listQuerySchema } from './manage.js';

type JsonSchema = z.core.JSONSchema.JSONSchema;

const REFUSALS = {
  401: 'The token is absent or wrong.',
  403: "The request came from another site's page, or under a foreign host name.",
  404: 'There is no such job, table or file.',
  409: "The job's state does not allow this.",
  410: 'The file has gone from the store.',
  413: 'The body is over the limit.',
  422: 'The input was refused. The message says why.',
  429: 'The queue is full. Retry-After gives the seconds to wait.',
  507: 'The JetStream store is full.',
  503: 'NATS is away, or the coordinator is shutting down.',
};

interface Operation {
  readonly operationId: string;
  readonly summary: string;
  readonly parameters?: readonly object[];
  readonly body?: object;
  readonly answer: readonly [status: number, content: object];
  readonly refusals?: readonly (keyof typeof REFUSALS)[];
}

function jsonSchema(schema: z.ZodType): JsonSchema {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  return rest;
}

function json(name: keyof typeof answerSchemas | 'Submission'): object {
  return { 'application/json': { schema: { $ref: `#/components/schemas/${name}` } } };
}

function parameters(place: 'query' | 'header' | 'path', fields: z.ZodRawShape): object[] {
  return Object.entries(jsonSchema(z.object(fields)).properties ?? {}).map(([name, schema]) => {
    return { name, in: place, required: place === 'path', schema };
  });
}

const texts = (description: string): z.ZodType => z.array(z.string()).describe(description);
const JOB_ID = parameters('path', { id: z.string() });

const OPERATIONS: Readonly<Record<string, Operation>> = {
  'post /v1/tables': {
    operationId: 'uploadTable',
    summary: 'Store a table: delimited text, xlsx, Parquet, JSON or JSON Lines, plain or in gzip',
    parameters: parameters('query', {
      read: z.string().describe('a JSON object of read options, as under "read" in a job file'),
      na: texts('further texts that mark a gap'),
      factor: texts('columns to read as factors'),
      number: texts('columns to read as numbers'),
    }),
    body: { 'text/csv': { schema: { type: 'string' } }, 'application/octet-stream': {}, [VALUE_CONTENT_TYPE]: {} },
    answer: [201, json('UploadedTable')],
    refusals: [413, 422, 507],
  },
  'get /v1/tables/{hash}': {
    operationId: 'findTable',
    summary: 'Ask whether a table is stored',
    parameters: parameters('path', { hash: z.string() }),
    answer: [200, json('Table')],
    refusals: [404],
  },
  'post /v1/jobs': {
    operationId: 'submitJob',
    summary: 'Submit a job',
    parameters: parameters('header', { 'Idempotency-Key': z.string().describe('one key makes one job') }),
    body: json('Submission'),
    answer: [202, json('JobStatus')],
    refusals: [413, 422, 429, 507],
  },
  'get /v1/jobs': {
    operationId: 'listJobs',
    summary: 'List jobs, newest first',
    parameters: parameters('query', listQuerySchema.shape),
    answer: [200, json('JobList')],
    refusals: [422],
  },
  'get /v1/jobs/{id}': {
    operationId: 'getJob',
    summary: "Get a job's status, or wait for it to change",
    parameters: [...JOB_ID, ...parameters('query', waitSchema.shape)],
    answer: [200, json('JobStatus')],
    refusals: [404, 422],
  },
  'post /v1/jobs/{id}/cancel': {
    operationId: 'cancelJob',
    summary: 'Cancel a job that is queued or running',
    parameters: JOB_ID,
    answer: [200, json('JobStatus')],
    refusals: [404, 409],
  },
  'get /v1/jobs/{id}/files/{name}': {
    operationId: 'getFile',
    summary: 'Download a file of a finished job',
    parameters: [...JOB_ID, ...parameters('path', { name: z.string() })],
    answer: [200, { 'text/csv': {}, 'text/html': {}, 'application/json': {}, 'application/octet-stream': {} }],
    refusals: [404, 409, 410],
  },
  'get /v1/workers': { operationId: 'listWorkers', summary: 'List live workers', answer: [200, json('WorkerList')] },
  'get /v1/openapi.json': {
    operationId: 'describeApi',
    summary: 'Get this description',
    answer: [200, { 'application/json': {} }],
  },
  'get /': {
    operationId: 'showPage',
    summary: 'Show jobs and workers in a browser',
    parameters: parameters('query', listQuerySchema.shape),
    answer: [200, { 'text/html': {} }],
    refusals: [422],
  },
};

function describeOperation({ body, answer: [status, content], refusals = [], ...rest }: Operation): object {
  const refused = ([401, 403, 503, ...refusals] as const).map((code) => {
    return [code, { description: REFUSALS[code], content: json('Error') }];
  });
  return {
    ...rest,
    ...(body && { requestBody: { required: true, content: body } }),
    responses: { [status]: { description: 'Success.', content }, ...Object.fromEntries(refused) },
  };
}

function describePaths(): object {
  const paths: Record<string, object> = {};
  for (const [route, operation] of Object.entries(OPERATIONS)) {
    const [method, path] = route.split(' ');
    paths[path] = { ...paths[path], [method]: describeOperation(operation) };
  }
  return paths;
}

/** One alternative for each analysis, those of plug-ins included, with its own options. */
async function describeSubmission(): Promise<JsonSchema> {
  const alternatives = [...analysisEntries()].map(async ([name]) => {
    const { options } = await loadAnalysis(name);
    const fields = { analysis: z.literal(name), seed: z.int().optional(), options: options.optional() };
    return { title: name, ...jsonSchema(submissionSchema.extend(fields)) };
  });
  return { oneOf: await Promise.all(alternatives) };
}

export async function describeApi(): Promise<object> {
  const answers = Object.entries(answerSchemas).map(([name, schema]) => [name, jsonSchema(schema)]);
  return {
    openapi: '3.1.0',
    info: { title: 'Lacuna', summary: 'Statistics for tables with missing values', version: ENGINE_VERSION },
    security: [{ bearer: [] }, { basic: [] }],
    paths: describePaths(),
    components: {
      schemas: { Submission: await describeSubmission(), ...Object.fromEntries(answers) },
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer', description: "The coordinator's token, if it has one." },
        basic: { type: 'http', scheme: 'basic', description: 'Any user name, with the token as the password.' },
      },
    },
  };
}

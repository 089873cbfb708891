/** The routes that list jobs and workers, cancel a job, and show the page. */
import { Hono } from 'hono';
import * as z from 'zod';
import { JOB_STATES, MOST_LISTED_JOBS, type WorkerList } from '../../shared/protocol/api.js';
import { errorResponse } from '../../shared/service/http.js';
import { validate } from '../../shared/validate.js';
import { quote } from '../../shared/wording.js';
import type { Cluster } from '../cluster/job-runner.js';
import { noSuchJob, statusOf } from './jobs.js';
import { renderPage } from './page.js';

export const listQuerySchema = z.object({
  state: z.enum(JOB_STATES).optional(),
  limit: z.coerce.number().int().min(1).max(MOST_LISTED_JOBS).optional(),
  before: z
    .string()
    .regex(/^\d{4}-[\d:.TZ-]+_[0-9a-f]{20}$/, 'expected the "next" of an earlier answer')
    .optional(),
});

export function manageRoutes(cluster: Cluster): Hono {
  return new Hono()
    .get('/jobs', async (context) =>
      context.json(await cluster.jobs.list(validate(listQuerySchema, context.req.query()))),
    )
    .post('/jobs/:id/cancel', async (context) => {
      const id = context.req.param('id');
      const job = await cluster.jobs.cancel(id);
      if (!job) return noSuchJob(id);
      const { state } = job.record;
      if (state === 'cancelled') return context.json(statusOf(cluster, job));
      return errorResponse(409, `job ${id} cannot be cancelled, because it has ended with the state ${quote(state)}`);
    })
    .get('/workers', (context) => context.json({ workers: cluster.roster.list() } satisfies WorkerList));
}

export function pageRoute({ jobs, roster }: Cluster): Hono {
  return new Hono().get('/', async (context) => {
    const query = validate(listQuerySchema, context.req.query());
    const page = renderPage({ query, list: await jobs.list(query), workers: roster.list() });
    return context.html(page, 200, { 'cache-control': 'no-store' });
  });
}

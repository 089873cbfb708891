/** The HTTP API, version 1. It names tables by hash and jobs by id, and never opens a path or address from a request. */
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { InputError, RunError } from '../../shared/errors.js';
import { errorResponse } from '../../shared/service/http.js';
import { isTransient } from '../../shared/service/retry.js';
import type { Cluster } from '../cluster/job-runner.js';
import { jobRoutes } from './jobs.js';
import { manageRoutes, pageRoute } from './manage.js';
import { tableRoutes } from './tables.js';

function limitedTo(mebibytes: number): ReturnType<typeof bodyLimit> {
  return bodyLimit({
    maxSize: mebibytes * 2 ** 20,
    onError: () => errorResponse(413, `the request is larger than the limit of ${mebibytes} MiB`),
  });
}

export function createApi(cluster: Cluster): Hono {
  return (
    new Hono()
      .post('/v1/tables', limitedTo(2048))
      // A job's record must fit in one NATS message.
      .post('/v1/jobs', limitedTo(0.5))
      .route('/v1/tables', tableRoutes(cluster))
      .route('/v1/jobs', jobRoutes(cluster))
      .route('/v1', manageRoutes(cluster))
      .route('/', pageRoute(cluster))
      .notFound(({ req }) => errorResponse(404, `there is no route ${req.method} ${req.path}`))
      .onError((error, { req }) => {
        if (error instanceof InputError) return errorResponse(422, error.message);
        if (isTransient(error)) return errorResponse(503, 'NATS is not answering; try again shortly');
        cluster.service.log.error({ err: error, method: req.method, path: req.path }, 'request failed');
        return errorResponse(
          500,
          error instanceof RunError ? error.message : "unexpected error; see the coordinator's log",
        );
      })
  );
}

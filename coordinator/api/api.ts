/** The HTTP API, version 1. It names tables by hash and jobs by id, and never opens a path or address from a request. */
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { InputError, RunError } from '../../shared/errors.js';
import { errorResponse } from '../../shared/service/http.js';
import { isTransient, StoreFullError } from '../../shared/service/retry.js';
import type { Cluster } from '../cluster/job-runner.js';
import { jobRoutes } from './jobs.js';
import type { Limits } from './limits.js';
import { manageRoutes, pageRoute } from './manage.js';
import { describeApi } from './openapi.js';
import { tableRoutes } from './tables.js';

export function createApi(cluster: Cluster, limits: Limits): Hono {
  return new Hono()
    .route('/v1/tables', tableRoutes(cluster, limits))
    .route('/v1/jobs', jobRoutes(cluster, limits))
    .route('/v1', manageRoutes(cluster))
    .get('/v1/openapi.json', async (context) => context.json(await describeApi()))
    .route('/', pageRoute(cluster))
    .notFound(({ req }) => errorResponse(404, `there is no route ${req.method} ${req.path}`))
    .onError((error, { req }) => {
      if (error instanceof HTTPException) return error.res ?? errorResponse(error.status, error.message);
      if (error instanceof InputError) return errorResponse(422, error.message);
      if (cluster.service.stop.aborted) return errorResponse(503, 'the server is shutting down');
      if (error instanceof StoreFullError) return errorResponse(507, error.message);
      if (isTransient(error)) return errorResponse(503, 'NATS is not answering; try again shortly');
      cluster.service.log.error({ err: error, method: req.method, path: req.path }, 'request failed');
      return errorResponse(
        500,
        error instanceof RunError ? error.message : "unexpected error; see the coordinator's log",
      );
    });
}

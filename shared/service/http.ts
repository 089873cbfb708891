/** A service's HTTP server: health, readiness and metrics, and the API and page of a service that has them. */
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { Hono, type MiddlewareHandler } from 'hono';
import type { Registry } from 'prom-client';
import { codeOf, InputError, messageOf } from '../errors.js';
import type { ErrorBody } from '../protocol/api.js';
import { type AccessSettings, browserCheck, type Check, tokenCheck } from './access.js';

/** What the server answers from. The service changes it as it starts and stops. */
export interface ServiceState {
  /** Why the service cannot work just now, if it cannot. */
  obstacle: string | undefined;
  api?: Hono;
}

export function errorResponse(status: number, message: string, headers?: Record<string, string>): Response {
  const body: ErrorBody = { error: { kind: status < 500 ? 'input' : 'run', message } };
  return Response.json(body, { status, headers });
}

/** The challenge is Basic, so that a browser asks for the token. */
const CHALLENGE = { 'www-authenticate': 'Basic realm="Lacuna", charset="UTF-8"' };

function refusing(status: number, check: Check, headers?: Record<string, string>): MiddlewareHandler {
  return async ({ req }, next) => {
    const reason = check(req.raw.headers);
    return reason === undefined ? next() : errorResponse(status, reason, headers);
  };
}

const protectiveHeaders: MiddlewareHandler = async (context, next) => {
  await next();
  context.res.headers.set('x-content-type-options', 'nosniff');
  context.res.headers.set('x-frame-options', 'DENY');
  context.res.headers.set('cross-origin-resource-policy', 'same-origin');
};

function routes(access: AccessSettings, state: ServiceState, metrics: Registry): Hono {
  return new Hono()
    .use(protectiveHeaders, refusing(403, browserCheck(access)))
    .get('/healthz', (context) => context.text('ok\n'))
    .get('/readyz', (context) => context.text(`${state.obstacle ?? 'ready'}\n`, state.obstacle ? 503 : 200))
    .get('/metrics', async (context) =>
      context.body(await metrics.metrics(), 200, { 'content-type': metrics.contentType }),
    )
    .on('ALL', ['/', '/v1/*'], refusing(401, tokenCheck(access), CHALLENGE), (context) => {
      if (state.obstacle) return errorResponse(503, `the server is ${state.obstacle}`);
      return state.api?.fetch(context.req.raw) ?? errorResponse(404, "this is a worker; use a coordinator's address");
    });
}

export async function listen(
  settings: AccessSettings & { readonly port: number },
  state: ServiceState,
  metrics: Registry,
): Promise<{ server: Server; url: string }> {
  const { host, port } = settings;
  const server = createServer(getRequestListener(routes(settings, state, metrics).fetch));
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const reason = codeOf(error) === 'EADDRINUSE' ? 'the port is in use' : messageOf(error);
    throw new InputError(`cannot listen on ${host}:${port}: ${reason}; choose another --host or --port`);
  }
  const bound = server.address() as AddressInfo;
  return { server, url: `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}` };
}

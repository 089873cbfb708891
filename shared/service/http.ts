/** A service's HTTP server: health, readiness and metrics, and the API and page of a service that has them. */
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import type { Registry } from 'prom-client';
import { codeOf, InputError, messageOf } from '../errors.js';
import type { ErrorBody } from '../protocol/api.js';

/** What the server answers from. The service changes it as it starts and stops. */
export interface ServiceState {
  /** Why the service cannot work just now, if it cannot. */
  obstacle: string | undefined;
  api?: Hono;
}

export function errorResponse(status: number, message: string): Response {
  const body: ErrorBody = { error: { kind: status < 500 ? 'input' : 'run', message } };
  return Response.json(body, { status });
}

function routes(state: ServiceState, metrics: Registry): Hono {
  return new Hono()
    .get('/healthz', (context) => context.text('ok\n'))
    .get('/readyz', (context) => context.text(`${state.obstacle ?? 'ready'}\n`, state.obstacle ? 503 : 200))
    .get('/metrics', async (context) =>
      context.body(await metrics.metrics(), 200, { 'content-type': metrics.contentType }),
    )
    .on('ALL', ['/', '/v1/*'], (context) => {
      if (state.obstacle) return errorResponse(503, `the server is ${state.obstacle}`);
      return state.api?.fetch(context.req.raw) ?? errorResponse(404, "this is a worker; use a coordinator's address");
    });
}

export async function listen(
  { host, port }: { readonly host: string; readonly port: number },
  state: ServiceState,
  metrics: Registry,
): Promise<{ server: Server; url: string }> {
  const server = createServer(getRequestListener(routes(state, metrics).fetch));
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const reason = codeOf(error) === 'EADDRINUSE' ? 'the port is in use' : messageOf(error);
    throw new InputError(`cannot listen on ${host}:${port}: ${reason}; choose another --host or --port`);
  }
  const bound = server.address() as AddressInfo;
  return { server, url: `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}` };
}

/** Requests to a coordinator. It uses node:http, which loads sooner than `fetch` and sends shared memory uncopied. */
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, InputError, messageOf, RunError } from '../shared/errors.js';
import type { ErrorBody } from '../shared/protocol/api.js';
import { parseToken } from '../shared/service/token.js';
import { quote } from '../shared/wording.js';

/** Longer than a coordinator waits for NATS before it answers. */
const SILENCE_MS = 90_000;
const CONNECT_MS = 10_000;
const PATIENCE_MS = 120_000;
const RETRY_MS = 250;

/** The server could not be reached or could not work, which may pass. */
class Outage extends RunError {}

export interface ApiRequest {
  readonly path: string;
  /** With a body the request is a POST. */
  readonly body?: Uint8Array | string;
  readonly headers?: Readonly<Record<string, string>>;
  /** A status other than success that is an answer, not an error. */
  readonly allow?: number;
}

function parseAddress(server: string): URL {
  const url = URL.canParse(server) ? new URL(server) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
    const shown = quote(server.replace(/^(\w+:\/\/)?.*@/s, '$1'));
    throw new InputError(`server: ${shown} is not an HTTP address; give one such as http://127.0.0.1:8080`);
  }
  if (!url.pathname.endsWith('/')) url.pathname += '/';
  return url;
}

export class Connection {
  private readonly base: URL;
  /** A server that has never answered is more likely a wrong address than an outage, so it is not waited for. */
  private answered = false;
  private readonly credentials: { readonly authorization?: string };

  constructor(
    server: string,
    private readonly signal: AbortSignal | undefined,
    private readonly onNotice: (notice: string) => void,
    token: string | undefined = process.env.LACUNA_TOKEN,
  ) {
    this.base = parseAddress(server);
    this.credentials = token ? { authorization: `Bearer ${parseToken(token)}` } : {};
  }

  json<Body>(request: ApiRequest): Promise<Body> {
    return this.send(request, async (chunks) => this.parse<Body>(await text(chunks)));
  }

  /** Sends an idempotent request and gives its body to `read`, both again if the server goes away meanwhile. */
  async send<T>(
    request: ApiRequest,
    read: (chunks: AsyncIterable<Uint8Array>, status: number) => Promise<T>,
  ): Promise<T> {
    let deadline: number | undefined;
    for (;;) {
      try {
        const response = await this.open(request);
        await this.check(response, request.allow);
        this.answered = true;
        return await read(this.chunksOf(response), response.statusCode ?? 0).finally(() => response.destroy());
      } catch (error) {
        this.signal?.throwIfAborted();
        if (!(error instanceof Outage && this.answered) || performance.now() > (deadline ?? Infinity)) throw error;
        if (deadline === undefined) this.onNotice(`${error.message}; trying again for ${PATIENCE_MS / 1000} s`);
        deadline ??= performance.now() + PATIENCE_MS;
        await sleep(RETRY_MS);
      }
    }
  }

  private async open({ path, body, headers }: ApiRequest): Promise<IncomingMessage> {
    const { request } = await (this.base.protocol === 'https:' ? import('node:https') : import('node:http'));
    const options = {
      method: body === undefined ? 'GET' : 'POST',
      headers: { ...headers, ...this.credentials },
      signal: this.signal,
    };
    return new Promise((resolve, reject) => {
      const outgoing = request(new URL(`v1/${path}`, this.base), { ...options, timeout: CONNECT_MS }, resolve);
      outgoing.setTimeout(SILENCE_MS, () => outgoing.destroy(new Error('no answer in time')));
      outgoing.on('error', (error) => reject(this.unreachable(error))).end(body);
    });
  }

  private async *chunksOf(response: IncomingMessage): AsyncGenerator<Uint8Array> {
    try {
      yield* response;
    } catch (error) {
      throw this.unreachable(error);
    }
  }

  private async check(response: IncomingMessage, allow: number | undefined): Promise<void> {
    const status = response.statusCode ?? 0;
    if (status < 300 || status === allow) return;
    const body = await text(this.chunksOf(response));
    const isOurs = body.startsWith('{"error":{"kind"');
    const message = isOurs ? this.parse<ErrorBody>(body).error.message : `it answered with status ${status}`;
    if (status >= 502 && status <= 504) throw new Outage(`${this.base.origin} cannot take requests: ${message}`);
    if (!isOurs && status === 413) {
      throw new InputError(`a proxy at ${this.base.origin} refused the upload as too large; raise its limit`);
    }
    throw isOurs ? this.refusal(response, message) : this.stranger(message);
  }

  private refusal({ statusCode, headers }: IncomingMessage, message: string): Error {
    const { origin } = this.base;
    if (statusCode === 401) {
      const fault = this.credentials.authorization ? 'refused the token' : 'needs a token';
      return new InputError(`${origin} ${fault}; give the coordinator's own in LACUNA_TOKEN or --token`);
    }
    if (statusCode === 413) return new InputError(`${origin} refused the upload: ${message}`);
    if (statusCode === 422) return new InputError(message);
    if (statusCode === 429)
      return new RunError(`${origin} is busy: ${message}; try again in ${headers['retry-after']} s`);
    return new RunError(`${origin}: ${message}`);
  }

  private parse<Body>(body: string): Body {
    try {
      return JSON.parse(body) as Body;
    } catch {
      throw this.stranger('its answer is not JSON');
    }
  }

  private stranger(reason: string): RunError {
    return new RunError(`${this.base.origin} is not a Lacuna coordinator: ${reason}; check the address`);
  }

  private unreachable(error: unknown): Outage {
    const reason = codeOf(error) === 'ECONNREFUSED' ? 'nothing is listening there' : messageOf(error) || codeOf(error);
    const remedy = this.answered ? '' : '; check the address, or start a cluster with "lacuna up"';
    return new Outage(`cannot reach the server at ${this.base.origin}: ${reason}${remedy}`);
  }
}

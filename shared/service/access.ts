/**
 * Who may use a service's HTTP server. A browser sends requests for any page that it shows, to loopback too and with
 * a remembered password, so a request must also show that no foreign page made it.
 */
import { createHash, timingSafeEqual } from 'node:crypto';
import { isIPv4 } from 'node:net';
import { InputError } from '../errors.js';
import { parseToken } from './token.js';

export interface AccessSettings {
  readonly host: string;
  readonly token?: string;
  readonly allowAnonymous?: boolean;
}

/** The reason to refuse a request, if there is one. */
export type Check = (headers: Headers) => string | undefined;

function isLoopback(host: string): boolean {
  return ['localhost', '::1', '[::1]'].includes(host.toLowerCase()) || (isIPv4(host) && host.startsWith('127.'));
}

/** Throws if these settings would open the API to the network by accident. */
export function checkExposure({ host, token, allowAnonymous }: AccessSettings): void {
  if (token !== undefined) parseToken(token);
  else if (!allowAnonymous && !isLoopback(host)) {
    throw new InputError(
      `--host: anyone who can reach ${host} could run jobs and read results; set LACUNA_TOKEN, or give --allow-anonymous`,
    );
  }
}

/** The token of a Bearer header, or the password of a Basic one. */
function presentedToken(headers: Headers): string | undefined {
  const [, scheme, value] = /^(bearer|basic) +(\S+)$/i.exec(headers.get('authorization') ?? '') ?? [];
  if (scheme?.toLowerCase() !== 'basic') return value;
  const pair = Buffer.from(value, 'base64').toString();
  return pair.slice(pair.indexOf(':') + 1);
}

/** Digests have one length, so comparing them shows neither the token's characters nor its length. */
function digest(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

export function tokenCheck({ token }: AccessSettings): Check {
  const expected = token === undefined ? undefined : digest(parseToken(token));
  return (headers) => {
    if (!expected) return undefined;
    const presented = presentedToken(headers);
    if (presented === undefined) return 'a token is needed; send it as "Authorization: Bearer TOKEN"';
    return timingSafeEqual(digest(presented), expected) ? undefined : 'the token is wrong';
  };
}

function addressOf(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}

/** A link from another site may be followed: the site cannot read what it leads to. */
function isFromForeignPage(headers: Headers): boolean {
  const [site, origin] = [headers.get('sec-fetch-site'), headers.get('origin')];
  if (site === 'same-origin') return false;
  if (origin !== null) return addressOf(origin)?.host !== headers.get('host');
  return site !== null && site !== 'none' && headers.get('sec-fetch-dest') !== 'document';
}

/** A site can point its own name at loopback. Its pages then look like ours in all but the Host header. */
export function browserCheck({ host, token, allowAnonymous }: AccessSettings): Check {
  const trustsLoopback = token === undefined && !allowAnonymous && isLoopback(host);
  return (headers) => {
    if (trustsLoopback && !isLoopback(addressOf(`http://${headers.get('host')}`)?.hostname ?? '')) {
      return 'without a token this server answers only as localhost or 127.0.0.1; use that address, or set LACUNA_TOKEN';
    }
    return isFromForeignPage(headers) ? "requests from another site's pages are refused" : undefined;
  };
}

/** Turns the --nats flags into the client's options: addresses, credentials and TLS. No message here holds a secret. */
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { checkServerIdentity, createSecureContext, type PeerCertificate } from 'node:tls';
import { type ConnectionOptions, credsAuthenticator } from '@nats-io/transport-node';
import { codeOf, InputError } from '../errors.js';

/** An empty value counts as absent, as from a variable that a manifest leaves blank. */
export interface NatsSettings {
  readonly nats: string;
  readonly natsUser?: string;
  readonly natsPassword?: string;
  readonly natsToken?: string;
  /** This and the rest are paths. */
  readonly natsCreds?: string;
  readonly natsCa?: string;
  readonly natsCert?: string;
  readonly natsKey?: string;
}

export type NatsOptions = ConnectionOptions & { readonly servers: string[] };

function parseAddress(entry: string): URL {
  const text = entry.includes('://') ? entry.trim() : `nats://${entry.trim()}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (text.includes('@')) {
    throw new InputError('--nats: an address may not hold credentials; give --nats-user and --nats-password');
  }
  if (url?.host && (url.protocol === 'nats:' || url.protocol === 'tls:')) return url;
  throw new InputError('--nats: give addresses of the form nats://HOST:PORT or tls://HOST:PORT, with commas between');
}

/** The path is not repeated, in case the secret itself was given in its place. */
function readSetting(flag: string, path: string | undefined): string | undefined {
  try {
    return path ? readFileSync(path, 'utf8') : undefined;
  } catch (error) {
    throw new InputError(`${flag}: cannot read the file (${codeOf(error)}); give the path of a readable file`);
  }
}

/** A parser's own message may quote what it read. */
function mustParse(parse: () => unknown, message: string): void {
  try {
    parse();
  } catch {
    throw new InputError(message);
  }
}

function credentialsOf({ natsUser, natsPassword, natsToken, natsCreds }: NatsSettings): ConnectionOptions {
  if (!natsUser !== !natsPassword) throw new InputError('--nats-user and --nats-password: give both or neither');
  if ([natsUser, natsToken, natsCreds].filter(Boolean).length > 1) {
    throw new InputError('--nats-user, --nats-token and --nats-creds: give only one of them');
  }
  if (natsUser) return { user: natsUser, pass: natsPassword };
  if (natsToken) return { token: natsToken };
  const creds = readSetting('--nats-creds', natsCreds);
  if (creds === undefined) return {};
  const authenticator = credsAuthenticator(Buffer.from(creds));
  mustParse(() => authenticator('nonce'), '--nats-creds: the file lacks a user JWT and seed; give a NATS .creds file');
  return { authenticator };
}

/** For an IP address the client gives Node no name, and Node would look for "localhost" in the certificate. */
function identityCheck(addresses: readonly URL[]): typeof checkServerIdentity {
  const hosts = addresses.map(({ hostname }) => hostname.replace(/^\[|\]$/g, ''));
  return (name: string, certificate: PeerCertificate) => {
    const faults = (hosts.includes(name) ? [name] : hosts).map((host) => checkServerIdentity(host, certificate));
    return faults.includes(undefined) ? undefined : faults[0];
  };
}

/** With `tls` set, the client refuses a server that offers none. */
function tlsOf({ natsCa, natsCert, natsKey }: NatsSettings, addresses: readonly URL[]): ConnectionOptions {
  if (!natsCert !== !natsKey) throw new InputError('--nats-cert and --nats-key: give both or neither');
  if (!natsCa && !natsCert && addresses.every(({ protocol }) => protocol === 'nats:')) return {};
  const ca = readSetting('--nats-ca', natsCa);
  const pair = { cert: readSetting('--nats-cert', natsCert), key: readSetting('--nats-key', natsKey) };
  if (ca !== undefined) mustParse(() => new X509Certificate(ca), '--nats-ca: give a file of certificates in PEM');
  mustParse(() => createSecureContext(pair), '--nats-cert and --nats-key: give a certificate and its own key, in PEM');
  // Given paths, the client reads them at each connection, and so takes up renewed certificates.
  const tls = { caFile: natsCa, certFile: natsCert, keyFile: natsKey, checkServerIdentity: identityCheck(addresses) };
  return { tls };
}

export function natsOptions(settings: NatsSettings): NatsOptions {
  const addresses = settings.nats.split(',').map(parseAddress);
  return { ...credentialsOf(settings), ...tlsOf(settings, addresses), servers: addresses.map(({ host }) => host) };
}

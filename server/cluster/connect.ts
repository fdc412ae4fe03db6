import { readFileSync } from 'node:fs';
import { type Authenticator, credsAuthenticator, type NodeConnectionOptions } from '@nats-io/transport-node';
import { messageOf } from '../../pipeline/errors.js';
import { openSpace, type Space } from '../../store/nats/space.js';
import type { ConfigSource } from '../config/config.js';
import type { ValueOf } from '../config/section.js';
import { tlsOptions } from '../net/tls.js';
import { clusterSection } from './section.js';

type Settings = ValueOf<typeof clusterSection>;

/** `name` is what NATS's monitoring calls the connection. */
export function connectToCluster(
  config: ConfigSource,
  name: string,
  onWait: (problem: string) => void,
): Promise<Space> {
  const settings = config.get(clusterSection);
  const { namespace, replicas, urls } = settings;
  return openSpace(
    { namespace, replicas, options: { name, servers: urls, ...securityOf(settings) } },
    onWait,
  );
}

function securityOf(settings: Settings): NodeConnectionOptions {
  const { username, password, token, 'credentials-file': credentials } = settings;
  try {
    return {
      ...(username && { user: username, pass: password }),
      ...(token && { token }),
      ...(credentials && { authenticator: authenticatorOf(credentials) }),
      ...(demandsTls(settings) && { tls: tlsOf(settings) }),
    };
  } catch (error) {
    throw new Error(`cannot read a file that [cluster] names: ${messageOf(error)}`);
  }
}

function authenticatorOf(file: string): Authenticator {
  const credentials = readFileSync(file);
  if (!credentials.includes('NKEY SEED')) throw new Error(`${file} is no .creds file of NATS`);
  return credsAuthenticator(credentials);
}

function demandsTls(settings: Settings): boolean {
  const keys = ['use-tls', 'ssl-ca', 'ssl-cert', 'ssl-key', 'insecure-skip-verify'] as const;
  return keys.some((key) => settings[key]) || settings.urls.some((url) => /^tls:/i.test(url));
}

function tlsOf(settings: Settings): NonNullable<NodeConnectionOptions['tls']> {
  const { ca, cert, key, rejectUnauthorized } = tlsOptions(settings);
  return {
    rejectUnauthorized,
    ...(ca && { ca: String(ca) }),
    ...(cert && { cert: String(cert) }),
    ...(key && { key: String(key) }),
  };
}

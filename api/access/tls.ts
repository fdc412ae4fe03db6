import { readFileSync } from 'node:fs';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { messageOf } from '../../pipeline/errors.js';
import { opensslCipherName, tlsSection, tlsVersionNamed } from '../../server/access/sections.js';
import type { ConfigSource } from '../../server/config/config.js';
import { httpSection } from '../../server/config/sections/http.js';

/** Undefined if the API is to speak plain HTTP. */
export function apiTls(config: ConfigSource): (SecureContextOptions & { cert: Buffer }) | undefined {
  const http = config.get(httpSection);
  if (!http['https-enabled']) return undefined;
  const tls = config.get(tlsSection);
  try {
    const options = {
      cert: readFileSync(http['https-certificate']),
      key: readFileSync(http['https-private-key'] || http['https-certificate']),
      minVersion: tlsVersionNamed(tls['min-version']),
      maxVersion: tlsVersionNamed(tls['max-version']),
      ciphers: tls.ciphers.map(opensslCipherName).join(':') || undefined,
    };
    createSecureContext(options);
    return options;
  } catch (error) {
    throw new Error(`cannot use http.https-certificate and http.https-private-key: ${messageOf(error)}`);
  }
}

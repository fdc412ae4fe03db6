import { readFileSync } from 'node:fs';

/** The TLS keys of a section. */
export interface TlsSettings {
  readonly 'ssl-ca'?: string;
  readonly 'ssl-cert'?: string;
  readonly 'ssl-key'?: string;
  readonly 'insecure-skip-verify'?: boolean;
}

export interface TlsOptions {
  readonly ca?: Buffer;
  readonly cert?: Buffer;
  readonly key?: Buffer;
  readonly rejectUnauthorized: boolean;
}

/** Reads the files, and gives the options that `tls.connect` takes. */
export function tlsOptions(settings: TlsSettings): TlsOptions {
  const { 'ssl-ca': ca, 'ssl-cert': cert, 'ssl-key': key } = settings;
  return {
    rejectUnauthorized: !settings['insecure-skip-verify'],
    ...(ca && { ca: readFileSync(ca) }),
    ...(cert && { cert: readFileSync(cert) }),
    ...(key && { key: readFileSync(key) }),
  };
}

// Writing points, in the dialects of InfluxDB 1, 2 and 3.
import { z } from 'zod';
import { PRECISIONS } from '../pipeline/line-protocol/precision.js';
import type { ConfigSource } from '../server/config/config.js';
import { topLevel } from '../server/config/sections/top-level.js';
import type { Writer } from '../server/execution.js';
import { BYTES, type Route, route } from './rest/route.js';

export interface WriteParts {
  readonly config: ConfigSource;
  readonly ingest: Writer;
}

const required = (what: string): z.ZodString => z.string(`is required: it names the ${what}`);

const v2Precision = z.enum(['ns', 'us', 'ms', 's']);
const v3Precision = z.enum([
  'auto',
  'nanosecond',
  'microsecond',
  'millisecond',
  'second',
  ...v2Precision.options,
]);
const PRECISION_NAMED = {
  auto: 'auto',
  ns: 'ns',
  nanosecond: 'ns',
  us: 'u',
  microsecond: 'u',
  ms: 'ms',
  millisecond: 'ms',
  s: 's',
  second: 's',
} as const;

const V2_ERROR_CODES = new Map([
  [400, 'invalid'],
  [413, 'request too large'],
  [415, 'unsupported media type'],
  [503, 'unavailable'],
]);

export function writeRoute({ ingest, config }: WriteParts): Route {
  return route({
    method: 'POST',
    path: '/write',
    doc: 'Takes points in line protocol.',
    query: z.object({
      db: required('database'),
      rp: z.string().optional(),
      precision: z.enum(PRECISIONS).default('ns'),
    }),
    body: BYTES,
    handle({ query: { db, rp, precision }, body }) {
      const retentionPolicy = rp ?? config.get(topLevel)['default-retention-policy'];
      return ingest.write({ body, precision, database: db, retentionPolicy });
    },
  });
}

export function newerWriteRoutes({ ingest, config }: WriteParts): Route[] {
  // These APIs have no retention policies, so their users have no way to name the one that tasks usually read.
  const usualPolicy = (): string => config.get(topLevel)['default-retention-policy'] || 'autogen';
  return [
    route({
      method: 'POST',
      path: '/api/v2/write',
      doc: 'Takes points as InfluxDB 2 does. The bucket is `db` or `db/rp`.',
      query: z.object({ bucket: required('database, as db or db/rp'), precision: v2Precision.default('ns') }),
      body: BYTES,
      errorBody: (message, status) => ({
        code: V2_ERROR_CODES.get(status) ?? 'internal error',
        message,
        error: message,
      }),
      handle({ query: { bucket, precision }, body }) {
        const [database = '', ...rest] = bucket.split('/');
        return ingest.write({
          body,
          database,
          retentionPolicy: rest.join('/') || usualPolicy(),
          precision: PRECISION_NAMED[precision],
        });
      },
    }),
    route({
      method: 'POST',
      path: '/api/v3/write_lp',
      doc: 'Takes points as InfluxDB 3 does. Without a precision, the size of each timestamp tells its unit.',
      query: z.object({ db: required('database'), precision: v3Precision.default('auto') }),
      body: BYTES,
      handle: ({ query: { db, precision }, body }) =>
        ingest.write({
          body,
          database: db,
          retentionPolicy: usualPolicy(),
          precision: PRECISION_NAMED[precision],
        }),
    }),
  ];
}

// What the resources of Kapacitor's API have in common.
import { z } from 'zod';
import { parseDuration } from '../pipeline/model/duration.js';
import { Time } from '../pipeline/model/time.js';

export const V1 = '/kapacitor/v1';
export const V1_PREVIEW = '/kapacitor/v1preview';

export function withoutVersion(path: string): string {
  return path.replace(/^\/kapacitor\/v1(preview)?(?=\/)/, '');
}

export interface Link {
  readonly rel: string;
  readonly href: string;
}

export function link(href: string, rel = 'self'): Link {
  return { rel, href };
}

const count = z.string().regex(/^\d+$/, 'expected a whole number, 0 or more').transform(Number);

export const pageQuery = z.object({ offset: count.default(0), limit: count.default(100) });

/** The parameters of a list whose items have these fields. */
export function listQuery<const Field extends string>(fields: readonly Field[]) {
  return pageQuery.extend({
    pattern: z.string().max(4096).optional(),
    fields: z.array(z.enum(['id', 'link', ...fields])).optional(),
  });
}

/** In a request, null and an empty text, list or object all mean "not given". */
export function omissible<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema> | undefined> {
  const isEmpty = (value: unknown): boolean =>
    value === null || value === '' || (typeof value === 'object' && Object.keys(value).length === 0);
  return z.preprocess((value) => (isEmpty(value) ? undefined : value), schema.optional()).optional();
}

export const jsonObject = z.record(z.string(), z.unknown(), 'expected a JSON object');

export const rfc3339 = z
  .string()
  .transform(Time.parse)
  .pipe(z.instanceof(Time, { error: 'expected a time such as "2024-05-06T07:08:09Z"' }));

export const positiveDuration = z
  .string()
  .transform((text) => parseDuration(text) ?? 0)
  .refine((duration) => duration > 0, 'expected a duration such as "2h" or "1h30m"');

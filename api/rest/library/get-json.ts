import type { z } from 'zod';
import { messageOf } from '../../../pipeline/errors.js';
import { decodeText } from '../../../pipeline/text/encoding.js';
import { parseJson } from '../../../pipeline/text/json.js';
import { checked } from '../input.js';
import { mediaTypeOf } from './bodies.js';
import { fittedJson } from './json-types.js';
import { MOST_BODY_BYTES } from './limits.js';

const TIMEOUT_MS = 60_000;

/** Sends a GET, and decodes the answer as JSON into the schema's type, whatever its content type. */
export function getJson<Value>(url: string, schema: z.ZodType<Value>): Promise<Value> {
  return get(url, schema, false);
}

/** Like `getJson`, but fails unless the content type is `application/json`. */
export function getJsonStrict<Value>(url: string, schema: z.ZodType<Value>): Promise<Value> {
  return get(url, schema, true);
}

async function get<Value>(url: string, schema: z.ZodType<Value>, isStrict: boolean): Promise<Value> {
  // Errors name no more than the host, since paths and queries often hold secrets.
  const { host } = new URL(url);
  try {
    const answer = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
    const text = await textOf(answer);
    if (!answer.ok) throw new Error(`it answered ${answer.status} ${answer.statusText}`);
    const type = mediaTypeOf(answer.headers.get('content-type') ?? '');
    if (isStrict && type !== 'application/json')
      throw new Error(`the Content-Type is ${type || 'missing'}, not application/json`);
    return checked(schema, fittedJson(parseJson(text), schema));
  } catch (error) {
    const cause = error instanceof Error && error.cause ? error.cause : error;
    throw new Error(`cannot get JSON from ${host}: ${messageOf(cause)}`, { cause });
  }
}

async function textOf({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > MOST_BODY_BYTES) throw new Error(`the answer is larger than ${MOST_BODY_BYTES} bytes`);
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks));
}

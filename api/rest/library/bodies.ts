// Decodes a posted body by its content type.
import type { z } from 'zod';
import { decodeText } from '../../../pipeline/text/encoding.js';
import { checked, readJson } from '../input.js';
import { HttpError } from '../route.js';
import { fittedJson } from './json-types.js';
import { hasTooMany, MOST_FIELDS, MOST_NESTING } from './limits.js';
import { fitted, treeOf } from './text-tree.js';

const FORM = 'application/x-www-form-urlencoded';

interface Posted {
  readonly bytes: Buffer;
  readonly contentType: string;
  readonly search: string;
}

export function mediaTypeOf(contentType: string): string {
  return contentType.replace(/;.*/s, '').trim().toLowerCase();
}

/** The body's values, and then the query's. */
export function readFormValues({ bytes, contentType, search }: Posted): URLSearchParams {
  const type = mediaTypeOf(contentType) || FORM;
  if (type !== FORM) throw new HttpError(415, `the Content-Type ${type} is not supported; use ${FORM}`);
  return new URLSearchParams([...parseForm(decodeText(bytes)), ...new URLSearchParams(search)]);
}

export async function readTyped(posted: Posted, schema: z.ZodType): Promise<unknown> {
  return checked(schema, await decode(posted, schema));
}

async function decode({ bytes, contentType, search }: Posted, schema: z.ZodType): Promise<unknown> {
  const type = mediaTypeOf(contentType) || FORM;
  switch (type) {
    case 'application/json':
    case 'text/plain':
      return fromJson(bytes, schema);
    case 'application/xml':
    case 'text/xml': {
      const { readXml } = await import('./xml.js');
      return fitted([readXml(decodeText(bytes))], schema);
    }
    case 'multipart/form-data': {
      const { readParts } = await import('./multipart.js');
      const parts = await readParts(bytes, contentType);
      const json = parts.find(([name]) => name === 'JSON');
      return fromFields(json ? [json] : parts, schema);
    }
    case FORM: {
      const text = decodeText(bytes);
      // curl calls whatever it posts a form.
      if (/^\s*[{[]/.test(text)) return fromJson(bytes, schema);
      return fromFields([...parseForm(text || search)], schema);
    }
    default:
      throw new HttpError(415, `the Content-Type ${type} is not supported; use JSON, XML or a form`);
  }
}

function fromJson(bytes: Buffer, schema: z.ZodType): unknown {
  return fittedJson(readJson(bytes, MOST_NESTING), schema);
}

function parseForm(text: string): URLSearchParams {
  if (hasTooMany(/&/g, text)) throw new HttpError(400, `the form has more than ${MOST_FIELDS} fields`);
  return new URLSearchParams(text);
}

function fromFields(fields: readonly (readonly [string, string])[], schema: z.ZodType): unknown {
  const [name, value = ''] = fields[0] ?? [];
  if (fields.length === 1 && name === 'JSON') return fromJson(Buffer.from(value), schema);
  const members = fields.map(([key, text]) => [key, treeOf(text)] as const);
  return fitted([treeOf('', members)], schema);
}

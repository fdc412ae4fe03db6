// Reads a request's query and body, and checks them against a route's schemas.

import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream';
import { promisify } from 'node:util';
import { createGunzip, gunzip } from 'node:zlib';
import { z } from 'zod';
import { messageOf } from '../../pipeline/errors.js';
import { describeIssues } from '../../pipeline/schemas.js';
import { decodeText } from '../../pipeline/text/encoding.js';
import { parseJson } from '../../pipeline/text/json.js';
import { excessInJson } from '../../pipeline/text/json-extent.js';
import { lookAlikeHint } from '../../pipeline/text/look-alikes.js';
import { HttpError } from './route.js';

/** Large enough that most bodies unpack in one trip to the thread pool. */
const GUNZIP_CHUNK_BYTES = 256 * 1024;
/** Each can become an issue for a schema to word, so their number is bounded apart from the body's size. */
const MOST_JSON_VALUES = 50_000;
const MOST_REPORTED_ISSUES = 20;
/** Room for so much is made on a client's word, before it has sent it. */
const TRUSTED_BYTES = 2 ** 21;
const NO_BYTES: Buffer = Buffer.alloc(0);

export function checked<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const firstIssues = result.error.issues.slice(0, MOST_REPORTED_ISSUES);
  throw new HttpError(400, describeIssues(new z.ZodError(firstIssues)));
}

export function readQuery<Query>(search: string, schema: z.ZodType<Query>): Query {
  const parameters = new URLSearchParams(search);
  const entries = [...new Set(parameters.keys())].flatMap((name) => {
    const values = parameters.getAll(name).filter(Boolean);
    return values.length === 0 ? [] : [[name, takesList(schema, name) ? values : values[0]]];
  });
  return checked(schema, Object.fromEntries(entries));
}

function takesList(schema: z.ZodType, name: string): boolean {
  let member: unknown = schema instanceof z.ZodObject ? schema.shape[name] : undefined;
  while (member instanceof z.ZodOptional || member instanceof z.ZodDefault) member = member.unwrap();
  return member instanceof z.ZodArray;
}

/** An empty body reads as `null`. */
export function readJson(bytes: Buffer, nesting: number): unknown {
  const text = decodeText(bytes);
  const excess = excessInJson(text, nesting, MOST_JSON_VALUES);
  if (excess) throw new HttpError(400, `the body is refused: ${excess.reason}`);
  try {
    return parseJson(text.trim() === '' ? 'null' : text);
  } catch (error) {
    // The parser's message may quote the body, which can hold a secret.
    const reason = messageOf(error).replace(/, (\.\.\.)?".*/s, '');
    throw new HttpError(
      400,
      `the body is not valid JSON: ${reason}${lookAlikeHint(faultyCharacter(text, reason))}`,
    );
  }
}

/** V8 names either the character or its position. */
function faultyCharacter(text: string, reason: string): string {
  const position = / at position (\d+)/.exec(reason)?.[1];
  return position === undefined ? reason : text.charAt(Number(position));
}

function isGzipped(request: IncomingMessage): boolean {
  const encoding = request.headers['content-encoding']?.toLowerCase() || 'identity';
  if (encoding === 'identity' || encoding === 'gzip') return encoding === 'gzip';
  throw new HttpError(415, `the Content-Encoding ${encoding} is not supported; use gzip or none`);
}

/** A reader that gives up leaves the connection open, so that it can still be answered. */
export async function* streamBytes(request: IncomingMessage): AsyncGenerator<Buffer> {
  const isPacked = isGzipped(request);
  const bytes = request.iterator({ destroyOnReturn: false });
  try {
    yield* isPacked ? pipeline(bytes, createGunzip(), () => {}) : bytes;
  } catch (error) {
    throw new HttpError(400, `cannot read the body: ${messageOf(error)}`);
  } finally {
    request.resume();
  }
}

export async function readBytes(request: IncomingMessage, limit: number): Promise<Buffer> {
  const isPacked = isGzipped(request);
  const bytes = await receive(request, limit);
  if (!isPacked) return bytes;
  try {
    return await promisify(gunzip)(bytes, { maxOutputLength: limit, chunkSize: GUNZIP_CHUNK_BYTES });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(limit);
    throw new HttpError(400, `the body is not valid gzip: ${messageOf(error)}`);
  }
}

/** Each chunk is copied as it comes, while it is still in the processor's cache. */
function receive(request: IncomingMessage, limit: number): Promise<Buffer> {
  const declared = Number(request.headers['content-length'] ?? 0);
  if (declared > limit) return Promise.reject(tooLarge(limit));
  return new Promise((resolve, reject) => {
    let room = NO_BYTES;
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      const start = size;
      size += chunk.length;
      if (size > limit) {
        room = NO_BYTES;
        return reject(tooLarge(limit));
      }
      if (size > room.length) {
        const wanted = declared > 0 ? Math.min(declared, TRUSTED_BYTES + 2 * size) : 2 * size;
        room = enlarged(room.subarray(0, start), wanted);
      }
      room.set(chunk, start);
    });
    request.on('end', () => {
      resolve(room.subarray(0, size));
      // A kept connection holds on to its last request.
      room = NO_BYTES;
    });
    request.on('error', () => reject(new HttpError(400, 'the request broke off')));
  });
}

function enlarged(bytes: Buffer, length: number): Buffer {
  const room = Buffer.allocUnsafe(length);
  room.set(bytes);
  return room;
}

function tooLarge(limit: number): HttpError {
  return new HttpError(
    413,
    `the body is larger than the limit of ${limit} bytes; see max-body-size in [http]`,
  );
}

import type { IncomingMessage, RequestListener } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { messageOf } from '../../../pipeline/errors.js';
import { formatLine } from '../../../pipeline/line-protocol/writer.js';
import { decodeText } from '../../../pipeline/text/encoding.js';
import { excessInJson } from '../../../pipeline/text/json-extent.js';
import type { Feed } from '../feed.js';
import { pointOfJson } from './points.js';

const POINTS_PER_TURN = 500;
/** A real point takes more, so only a body that is no points has too many values for its limit. */
const LEAST_BYTES_PER_VALUE = 8;

interface BodyLimits {
  readonly bytes: number;
  readonly nesting: number;
}

type Answer = [status: number, problem?: string];

/** Serves `POST /api/put`. Like `/write`, it delivers the good points of a body that also has bad ones. */
export function putListener(feed: Feed, limits: BodyLimits): RequestListener {
  return async (request, response) => {
    const [code, message] = await answerTo(request, feed, limits);
    if (message === undefined) response.writeHead(code).end();
    else
      response
        .writeHead(code, { 'Content-Type': 'application/json' })
        .end(JSON.stringify({ error: { code, message } }));
  };
}

async function answerTo(request: IncomingMessage, feed: Feed, limits: BodyLimits): Promise<Answer> {
  const path = request.url?.replace(/\/?(\?.*)?$/, '');
  // Senders such as scollector post metadata too, and would keep trying if it were refused.
  if (path === '/api/metadata/put') return [204];
  if (path !== '/api/put') return [404, 'only /api/put is served here'];
  if (request.method !== 'POST') return [405, '/api/put takes only POST'];
  // Any web page could otherwise have a visitor's browser write points.
  if (request.headers.origin !== undefined) return [403, 'requests from web pages are not taken'];
  let items: unknown[];
  try {
    const body = await readBody(request, feed, limits.bytes);
    if (!body) return [413, `the body is over ${limits.bytes} bytes; see max-body-size in [http]`];
    items = readItems(decodeText(body), limits);
  } catch (error) {
    feed.badInput(error);
    return [400, `cannot read the body as JSON: ${messageOf(error)}`];
  }
  return deliver(items, feed);
}

function readItems(text: string, { bytes, nesting }: BodyLimits): unknown[] {
  const excess = excessInJson(text, nesting, Math.ceil(bytes / LEAST_BYTES_PER_VALUE));
  if (excess) throw new Error(excess.reason);
  return [JSON.parse(text)].flat();
}

/** Undefined if it is too long. */
async function readBody(
  request: IncomingMessage,
  feed: Feed,
  mostBytes: number,
): Promise<Buffer | undefined> {
  if (Number(request.headers['content-length']) > mostBytes) return undefined;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    feed.received(chunk.length);
    size += chunk.length;
    if (size <= mostBytes) chunks.push(chunk);
  }
  if (size > mostBytes) return undefined;
  const body = Buffer.concat(chunks);
  if (request.headers['content-encoding'] !== 'gzip') return body;
  return promisify(gunzip)(body, { maxOutputLength: mostBytes }).catch((error: unknown) => {
    if (error instanceof RangeError) return undefined;
    throw error;
  });
}

async function deliver(items: readonly unknown[], feed: Feed): Promise<Answer> {
  const lines: string[] = [];
  let problem: string | undefined;
  for (const [index, item] of items.entries()) {
    if (index % POINTS_PER_TURN === POINTS_PER_TURN - 1) await nextTurn();
    try {
      lines.push(formatLine(pointOfJson(item)));
    } catch (error) {
      feed.badInput(error);
      problem ??= `point ${index + 1}: ${messageOf(error)}`;
    }
  }
  try {
    const outcome = await feed.write(Buffer.from(lines.join('\n')));
    if (outcome.badLineCount > 0) problem ??= outcome.describeBadLines();
    return problem ? [400, `${outcome.pointCount} of ${items.length} points were taken; ${problem}`] : [204];
  } catch (error) {
    return [503, messageOf(error)];
  }
}

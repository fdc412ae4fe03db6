// Passes a request on to the leader's API.
import { timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingHttpHeaders, type IncomingMessage, request as send } from 'node:http';
import type { Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';
import type { Request, Response } from 'express';
import { isRemote } from '../access/callers.js';

/** The cluster's secret, after `local` or `remote` for where the first member saw the caller. */
const VOUCHER = 'farad-voucher';
const HOP_HEADERS = ['connection', 'keep-alive', 'expect', 'upgrade', 'te'];

/** Where the caller is, if a member has passed the request on. */
export function vouchedOrigin({ headers }: IncomingMessage, secret: string): 'local' | 'remote' | undefined {
  const given = Buffer.from(String(headers[VOUCHER] ?? ''));
  return (['local', 'remote'] as const).find((origin) => {
    const expected = Buffer.from(`${origin} ${secret}`);
    return given.length === expected.length && timingSafeEqual(given, expected);
  });
}

/** Throws if no answer has begun. One that breaks off later breaks the caller's connection too. */
export async function forward(
  request: Request,
  response: Response,
  socket: Socket,
  secret: string,
): Promise<void> {
  const voucher = `${isRemote(request) ? 'remote' : 'local'} ${secret}`;
  const headers = { ...endToEnd(request.headers), [VOUCHER]: voucher };
  const onward = send({
    createConnection: () => socket,
    method: request.method,
    path: request.originalUrl,
    headers,
  });
  response.once('close', () => socket.destroy());
  request.pipe(onward);
  const [answer] = (await once(onward, 'response')) as [IncomingMessage];
  // The leader may answer before it has read all of the body, and then hang up.
  onward.on('error', () => {});
  request.unpipe(onward).resume();
  response.writeHead(answer.statusCode ?? 502, endToEnd(answer.headers)).flushHeaders();
  await pipeline(answer, response).catch(() => {});
}

function endToEnd(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_HEADERS.includes(name)));
}

// Passes a request on to the leader's API.
import { timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingHttpHeaders, type IncomingMessage, request as send } from 'node:http';
import { connect, type Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { connect as connectSecurely } from 'node:tls';
import type { Request, Response } from 'express';
import { parseAddress } from '../../server/config/checks.js';
import { isRemote } from '../access/callers.js';

/** The cluster's secret, after `local` or `remote` for where the first member saw the caller. */
const VOUCHER = 'farad-voucher';
const HOP_HEADERS = ['connection', 'keep-alive', 'expect', 'upgrade', 'te'];
const CONNECT_TIMEOUT_MS = 2000;

interface Destination {
  readonly address: string;
  /** The fingerprint of its certificate, if it speaks HTTPS. */
  readonly certificate: string;
}

/** Where the caller is, if a member has passed the request on. */
export function vouchedOrigin({ headers }: IncomingMessage, secret: string): 'local' | 'remote' | undefined {
  const given = Buffer.from(String(headers[VOUCHER] ?? ''));
  return (['local', 'remote'] as const).find((origin) => {
    const expected = Buffer.from(`${origin} ${secret}`);
    return given.length === expected.length && timingSafeEqual(given, expected);
  });
}

/** A member is known by the certificate that it has announced through NATS, so that one may be self-signed. */
export async function connectTo({ address, certificate }: Destination): Promise<Socket> {
  const { host, port = 0 } = parseAddress(address) ?? {};
  const secure = certificate ? connectSecurely({ host, port, rejectUnauthorized: false }) : undefined;
  const socket = secure ?? connect({ host, port });
  try {
    await once(socket, secure ? 'secureConnect' : 'connect', {
      signal: AbortSignal.timeout(CONNECT_TIMEOUT_MS),
    });
    if (secure && secure.getPeerCertificate().fingerprint256 !== certificate)
      throw new Error('it shows another certificate than the leader has announced');
    return socket.setNoDelay();
  } catch (error) {
    socket.on('error', () => {}).destroy();
    throw error;
  }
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

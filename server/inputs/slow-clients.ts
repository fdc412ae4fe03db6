// Keeps clients that stall from holding connections and memory. The API and OpenTSDB's HTTP port share it.
import { type Server, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { toMilliseconds } from '../../pipeline/model/duration.js';
import type { ConfigSource } from '../config/config.js';
import { limitsSection } from '../config/sections/limits.js';

/** For `createServer`: how soon after its time is up a client is told. */
export const SLOW_CLIENT_CHECKS = { connectionsCheckingInterval: 500 };

const LONGEST_TIMER_MS = 2 ** 31 - 1;

type Answer = readonly [status: number, message: string];

const NOT_HTTP: Answer = [400, 'the request is not valid HTTP'];
const ANSWERS = new Map<string | undefined, Answer>([
  [
    'ERR_HTTP_REQUEST_TIMEOUT',
    [408, 'the request took too long to arrive; see header-timeout and request-timeout in [limits]'],
  ],
  ['HPE_HEADER_OVERFLOW', [431, 'the URL and the headers are too long']],
]);

export interface ClientTimeouts {
  readonly headerMs: number;
  readonly requestMs: number;
}

export function clientTimeoutsOf(config: ConfigSource): ClientTimeouts {
  const limits = config.get(limitsSection);
  const millis = (name: 'header-timeout' | 'request-timeout'): number =>
    Math.min(Math.ceil(toMilliseconds(limits[name])), LONGEST_TIMER_MS);
  return { headerMs: millis('header-timeout'), requestMs: millis('request-timeout') };
}

export function cutOffSlowClients(server: Server, { headerMs, requestMs }: ClientTimeouts): void {
  server.headersTimeout = Math.min(headerMs, requestMs);
  server.requestTimeout = requestMs;
  const latestResponses = new WeakMap<Duplex, ServerResponse>();
  server.prependListener('request', ({ socket }, response) => {
    latestResponses.set(socket, response);
    // An answer that has nothing to say for long, as a log's may, is not the client's fault.
    response.setTimeout(requestMs, () => socket.writableLength > 0 && socket.destroy());
  });
  server.on('clientError', ({ code }: NodeJS.ErrnoException, socket) => {
    const response = latestResponses.get(socket);
    const isAnswering = response?.headersSent && !response.writableFinished;
    if (socket.writable && !isAnswering) socket.write(rawAnswer(ANSWERS.get(code) ?? NOT_HTTP));
    socket.destroy();
  });
}

function rawAnswer([status, message]: Answer): string {
  const body = JSON.stringify({ error: message, message });
  const headers = `Connection: close\r\nContent-Type: application/json\r\nContent-Length: ${body.length}`;
  return `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${body}`;
}

import { EventEmitter, once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';

export interface Received {
  readonly method: string;
  readonly path: string;
  readonly query: URLSearchParams;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

export type Responder = (request: Received, response: ServerResponse) => void;

export interface Sink {
  readonly url: string;
  readonly received: Received[];
  /** Resolves once so many requests have come, and gives them. */
  waitFor(count: number): Promise<Received[]>;
  close(): Promise<void>;
}

/** An HTTP server on loopback that notes what it is sent. */
export async function startSink(
  respond: Responder = (_, response) => response.end(),
  port = 0,
): Promise<Sink> {
  const received: Received[] = [];
  const arrivals = new EventEmitter().setMaxListeners(0);
  const server = createServer({ keepAliveTimeout: 120_000 }, async (request, response) => {
    const bytes = await buffer(request).catch(() => undefined);
    if (!bytes) return;
    const { pathname, searchParams } = new URL(request.url ?? '/', 'http://sink');
    const body = (request.headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes).toString();
    const noted = {
      method: request.method ?? '',
      path: pathname,
      query: searchParams,
      headers: request.headers,
      body,
    };
    received.push(noted);
    respond(noted, response);
    arrivals.emit('request');
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    received,
    async waitFor(count) {
      while (received.length < count) await once(arrivals, 'request');
      return received.slice(0, count);
    },
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

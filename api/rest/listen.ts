import { createServer, IncomingMessage, type ServerOptions, ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { SecureContextOptions } from 'node:tls';
import type { Express } from 'express';
import {
  type ClientTimeouts,
  cutOffSlowClients,
  SLOW_CLIENT_CHECKS,
} from '../../server/inputs/slow-clients.js';
import { bind, type Listener } from './bind.js';

/** Longer than agents' flush intervals and proxies' idle times, so that no write meets a closing connection. */
const KEEP_ALIVE_MS = 120_000;

/** An empty host stands for all addresses. */
export async function listen(
  app: Express,
  host: string,
  port: number,
  tls: SecureContextOptions | undefined,
  timeouts: ClientTimeouts,
): Promise<Listener> {
  const options = { keepAliveTimeout: KEEP_ALIVE_MS, ...SLOW_CLIENT_CHECKS, ...messageClassesOf(app) };
  const server = tls ? createSecureServer({ ...options, ...tls }, app) : createServer(options, app);
  cutOffSlowClients(server, timeouts);
  return bind(server, host, port);
}

/** Express would change the prototype of each request and response, after which V8 is slow with all that touches them. */
function messageClassesOf(app: Express): Pick<ServerOptions, 'IncomingMessage' | 'ServerResponse'> {
  class Request extends IncomingMessage {}
  class Response<Asked extends IncomingMessage> extends ServerResponse<Asked> {}
  app.request = Object.setPrototypeOf(Request.prototype, app.request);
  app.response = Object.setPrototypeOf(Response.prototype, app.response);
  return { IncomingMessage: Request, ServerResponse: Response };
}

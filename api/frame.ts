// What the APIs of a single server and of a cluster's member have in common.
import type { Express, RequestHandler } from 'express';
import { messageOf } from '../pipeline/errors.js';
import type { Access } from '../server/access/access.js';
import type { Basics } from '../server/basics.js';
import { parseAddress } from '../server/config/checks.js';
import type { ConfigSource } from '../server/config/config.js';
import { httpSection } from '../server/config/sections/http.js';
import { limitsOf } from '../server/config/sections/limits.js';
import { CannotStore, Forbidden, NotFound, Refused, Unavailable } from '../server/errors.js';
import { clientTimeoutsOf } from '../server/inputs/slow-clients.js';
import type { Log } from '../server/log.js';
import { authenticate } from './access/authenticate.js';
import { guardAgainstWebPages } from './access/browsers.js';
import { SecretsGuard } from './access/remote-guard.js';
import { apiTls } from './access/tls.js';
import { serveConsole } from './console.js';
import { logRoutes } from './logs.js';
import { accessLog, answerOptions, standardHeaders } from './middleware.js';
import { profileRoutes } from './profiles.js';
import { queryRoutes } from './query.js';
import type { Listener } from './rest/bind.js';
import { listen } from './rest/listen.js';
import { HttpError, type Route, route } from './rest/route.js';
import { Router } from './rest/router.js';
import { type WriteParts, writeRoute } from './write.js';

export interface Api {
  readonly address: string;
  close(): Promise<void>;
}

type Parts = Omit<Basics, 'http'>;

export function newRouter({ config, log }: Parts, middleware: readonly RequestHandler[]): Router {
  return new Router({
    mostBodyBytes: config.get(httpSection)['max-body-size'],
    mostNesting: limitsOf(config).nesting,
    toHttpError: (error) => toHttpError(error, log),
    errorBody: (message) => ({ error: message, message }),
    middleware,
  });
}

export function middlewareOf({
  config,
  log,
  access,
}: Parts & { access: Pick<Access, 'identify'> }): RequestHandler[] {
  const http = config.get(httpSection);
  return [
    standardHeaders,
    ...(http['log-enabled'] ? [accessLog(log)] : []),
    guardAgainstWebPages(config),
    answerOptions,
    serveConsole(http['auth-enabled']),
    ...(http['auth-enabled'] ? [authenticate(access, http['pprof-enabled'])] : []),
  ];
}

/** `checkHealth` throws if a load balancer had better send nothing here. */
export function influxRoutes(parts: WriteParts, checkHealth: () => void = () => {}): Route[] {
  const ping = route({
    method: 'GET',
    path: '/ping',
    doc: "Answers 204 while the server is up. A cluster's member answers 503 while it is cut off from NATS.",
    handle: checkHealth,
  });
  return [writeRoute(parts), ping, ...queryRoutes];
}

/** These are about the process that answers them. */
export function processRoutes({ config, log, clock }: Parts, closing: AbortSignal): Route[] {
  return [...logRoutes(log, closing), ...profileRoutes(clock, new SecretsGuard(config), closing)];
}

export function listenAsConfigured(app: Express, config: ConfigSource): Promise<Listener> {
  const { host = '', port = 0 } = parseAddress(config.get(httpSection)['bind-address']) ?? {};
  return listen(app, host, port, apiTls(config), clientTimeoutsOf(config));
}

function toHttpError(error: unknown, log: Log): HttpError {
  if (error instanceof Refused) return new HttpError(400, error.message);
  if (error instanceof Forbidden) return new HttpError(403, error.message);
  if (error instanceof NotFound) return new HttpError(404, error.message);
  if (error instanceof Unavailable || error instanceof CannotStore)
    return new HttpError(503, error.message, { 'Retry-After': '1' });
  log.write('error', 'a request failed', {
    service: 'http',
    err: error instanceof Error ? error.stack : String(error),
  });
  return new HttpError(500, messageOf(error));
}

import { setMaxListeners } from 'node:events';
import type { RequestHandler } from 'express';
import { messageOf } from '../pipeline/errors.js';
import { toMilliseconds } from '../pipeline/model/duration.js';
import { parseAddress } from '../server/config/checks.js';
import { httpSection } from '../server/config/sections/http.js';
import { limitsOf } from '../server/config/sections/limits.js';
import { CannotStore, Forbidden, NotFound, Refused, Unavailable } from '../server/errors.js';
import { clientTimeoutsOf } from '../server/inputs/slow-clients.js';
import type { Log } from '../server/log.js';
import type { Server } from '../server/server.js';
import { FARAD_VERSION } from '../server/version.js';
import { authenticate } from './access/authenticate.js';
import { guardAgainstWebPages } from './access/browsers.js';
import { RemoteGuard } from './access/remote-guard.js';
import { apiTls } from './access/tls.js';
import { deliveryRoutes } from './alerts/deliveries.js';
import { handlerRoutes } from './alerts/handlers.js';
import { onCallRoutes } from './alerts/on-call.js';
import { topicRoutes } from './alerts/topics.js';
import { V1, V1_PREVIEW } from './common.js';
import { configRoutes } from './config.js';
import { serveConsole } from './console.js';
import { debugVarsRoute, metricsRoute } from './debug-vars.js';
import { insightRoutes } from './insight/routes.js';
import { logRoutes } from './logs.js';
import { accessLog, answerOptions, standardHeaders } from './middleware.js';
import { profileRoutes } from './profiles.js';
import { queryRoutes } from './query.js';
import { recordingRoutes } from './recordings.js';
import { reloadRoutes } from './reload.js';
import { replayRoutes } from './replays.js';
import { listen } from './rest/listen.js';
import { describeApi } from './rest/openapi.js';
import { HttpError, type Route, route } from './rest/route.js';
import { Router } from './rest/router.js';
import { serviceTestRoutes } from './service-tests.js';
import { storageRoutes } from './storage.js';
import { forgetGroupRoute } from './task-groups.js';
import { taskRoutes } from './tasks.js';
import { templateRoutes } from './templates.js';
import { userRoutes } from './users.js';
import { V01, v01OutputRoute } from './v01.js';
import { newerWriteRoutes, writeRoute } from './write.js';

export interface Api {
  readonly address: string;
  close(): Promise<void>;
}

const ping = route({
  method: 'GET',
  path: '/ping',
  doc: 'Answers 204 while the server is up.',
  handle: () => undefined,
});

export async function serveApi(server: Server): Promise<Api> {
  const http = server.config.get(httpSection);
  const router = new Router({
    mostBodyBytes: http['max-body-size'],
    mostNesting: limitsOf(server.config).nesting,
    toHttpError: (error) => toHttpError(error, server.log),
    errorBody: (message) => ({ error: message, message }),
    middleware: middlewareOf(server),
  });
  const asInfluxDB = [writeRoute(server), ping, ...queryRoutes];
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const operations = [...operationRoutes(server, closing.signal), ...descriptionRoutes(router)];
  const versioned = [
    ...asInfluxDB,
    ...resourceRoutes(server),
    ...insightRoutes(server, closing.signal),
    ...operations,
  ];
  router
    .mount('', [...asInfluxDB, ...newerWriteRoutes(server), metricsRoute(server.statistics)])
    .mount(V1, versioned)
    .mount(V1_PREVIEW, versioned)
    .mount(V01, [v01OutputRoute(server.nodes)]);

  const { host = '', port = 0 } = parseAddress(http['bind-address']) ?? {};
  const listener = await listen(
    router.toExpress(),
    host,
    port,
    apiTls(server.config),
    clientTimeoutsOf(server.config),
  );
  const close = (): Promise<void> => {
    closing.abort();
    return listener.close(toMilliseconds(http['shutdown-timeout']));
  };
  try {
    await server.inputs.start(listener.port);
  } catch (error) {
    await close();
    throw error;
  }
  return { address: listener.address, close };
}

function middlewareOf({ config, log, access }: Server): RequestHandler[] {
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

function resourceRoutes(server: Server): Route[] {
  const guard = new RemoteGuard(server);
  return [
    ...taskRoutes(server, guard),
    forgetGroupRoute(server.nodes),
    ...templateRoutes(server, guard),
    ...recordingRoutes(server.recordings),
    ...replayRoutes(server.replays),
    ...topicRoutes(server.alerts),
    ...handlerRoutes(server.alerts.handlers, guard),
    ...onCallRoutes(server),
    ...deliveryRoutes(server.alerts),
    ...configRoutes(server.config, guard),
    ...serviceTestRoutes(server.serviceTests),
    ...reloadRoutes(server),
    ...userRoutes(server, guard),
  ];
}

function operationRoutes(server: Server, closing: AbortSignal): Route[] {
  const guard = new RemoteGuard(server);
  return [
    ...logRoutes(server.log, closing),
    ...storageRoutes(server.storage, guard),
    ...profileRoutes(server.clock, guard, closing),
    debugVarsRoute(server.statistics),
    metricsRoute(server.statistics),
  ];
}

function descriptionRoutes(router: Router): Route[] {
  return [
    route({
      method: 'GET',
      path: '/\\:routes',
      doc: 'Lists the paths and their methods.',
      handle: () => router.methodsByPath(),
    }),
    route({
      method: 'GET',
      path: '/openapi.json',
      doc: 'Describes the API in OpenAPI 3.1.',
      handle() {
        const withoutAliases = router.mounted().filter(({ base }) => base !== V1_PREVIEW);
        return describeApi({ title: 'Farad', version: FARAD_VERSION }, withoutAliases);
      },
    }),
  ];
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

import { setMaxListeners } from 'node:events';
import type { Express, RequestHandler } from 'express';
import { toMilliseconds } from '../pipeline/model/duration.js';
import { type ClusterStatus, NO_CLUSTER } from '../server/cluster/status.js';
import { httpSection } from '../server/config/sections/http.js';
import type { Server } from '../server/server.js';
import { FARAD_VERSION } from '../server/version.js';
import { RemoteGuard } from './access/remote-guard.js';
import { deliveryRoutes } from './alerts/deliveries.js';
import { handlerRoutes } from './alerts/handlers.js';
import { onCallRoutes } from './alerts/on-call.js';
import { topicRoutes } from './alerts/topics.js';
import { clusterRoute } from './cluster/route.js';
import { V1, V1_PREVIEW } from './common.js';
import { configRoutes } from './config.js';
import { debugVarsRoute, metricsRoute } from './debug-vars.js';
import {
  type Api,
  influxRoutes,
  listenAsConfigured,
  middlewareOf,
  newRouter,
  processRoutes,
} from './frame.js';
import { insightRoutes } from './insight/routes.js';
import { recordingRoutes } from './recordings.js';
import { reloadRoutes } from './reload.js';
import { replayRoutes } from './replays.js';
import { describeApi } from './rest/openapi.js';
import { type Route, route } from './rest/route.js';
import type { Router } from './rest/router.js';
import { serviceTestRoutes } from './service-tests.js';
import { storageRoutes } from './storage.js';
import { forgetGroupRoute } from './task-groups.js';
import { taskRoutes } from './tasks.js';
import { templateRoutes } from './templates.js';
import { userRoutes } from './users.js';
import { V01, v01OutputRoute } from './v01.js';
import { newerWriteRoutes } from './write.js';

interface AppOptions {
  readonly middleware: readonly RequestHandler[];
  /** Ends the answers that would go on for long. */
  readonly closing: AbortSignal;
  cluster(): ClusterStatus;
}

/** The API of a single server. */
export async function serveApi(server: Server): Promise<Api> {
  const closing = new AbortController();
  const options = { middleware: middlewareOf(server), closing: closing.signal, cluster: () => NO_CLUSTER };
  const listener = await listenAsConfigured(servicesApp(server, options), server.config);
  const close = (): Promise<void> => {
    closing.abort();
    return listener.close(toMilliseconds(server.config.get(httpSection)['shutdown-timeout']));
  };
  try {
    await server.inputs.start(listener.port);
  } catch (error) {
    await close();
    throw error;
  }
  return { address: listener.address, close };
}

/** Every route. */
export function servicesApp(server: Server, { middleware, closing, cluster }: AppOptions): Express {
  setMaxListeners(0, closing);
  const router = newRouter(server, middleware);
  const asInfluxDB = influxRoutes(server);
  const versioned = [
    ...asInfluxDB,
    ...resourceRoutes(server),
    ...insightRoutes(server, closing),
    ...operationRoutes(server, closing),
    clusterRoute(cluster),
    ...descriptionRoutes(router),
  ];
  return router
    .mount('', [...asInfluxDB, ...newerWriteRoutes(server), metricsRoute(server.statistics)])
    .mount(V1, versioned)
    .mount(V1_PREVIEW, versioned)
    .mount(V01, [v01OutputRoute(server.nodes)])
    .toExpress();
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
    ...processRoutes(server, closing),
    ...storageRoutes(server.storage, guard),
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

// The API of a cluster's member. It takes writes and tells of its own process; the leader answers the rest.
import { X509Certificate } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { hostname as machineName } from 'node:os';
import type { RequestHandler } from 'express';
import { toMilliseconds } from '../../pipeline/model/duration.js';
import type { Member, Whereabouts } from '../../server/cluster/member.js';
import { clusterSection } from '../../server/cluster/section.js';
import { parseAddress } from '../../server/config/checks.js';
import type { ConfigSource } from '../../server/config/config.js';
import { httpSection } from '../../server/config/sections/http.js';
import { topLevel } from '../../server/config/sections/top-level.js';
import { vouchFor } from '../access/callers.js';
import { apiTls } from '../access/tls.js';
import { V1, V1_PREVIEW } from '../common.js';
import {
  type Api,
  influxRoutes,
  listenAsConfigured,
  middlewareOf,
  newRouter,
  processRoutes,
} from '../frame.js';
import type { Listener } from '../rest/bind.js';
import type { Router } from '../rest/router.js';
import { newerWriteRoutes } from '../write.js';
import { vouchedOrigin } from './forward.js';
import { ToLeader } from './to-leader.js';

/** Resolves once the member has joined. Requests that come before wait for that. */
export async function serveMember(member: Member): Promise<Api> {
  const { config } = member.basics;
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  let open = (): void => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  const listener = await listenAsConfigured(routerOf(member, opened, closing.signal).toExpress(), config);
  try {
    await member.join(whereaboutsOf(listener, config));
  } catch (error) {
    await listener.close(0);
    throw error;
  }
  open();
  return {
    address: listener.address,
    close() {
      closing.abort();
      return listener.close(toMilliseconds(config.get(httpSection)['shutdown-timeout']));
    },
  };
}

function routerOf(member: Member, opened: Promise<void>, closing: AbortSignal): Router {
  const parts = { ...member.basics, ingest: member.ingest, access: member.basics.config };
  const toLeader = new ToLeader(member, closing);
  const admit: RequestHandler = async (request, _response, next) => {
    await opened;
    const origin = vouchedOrigin(request, member.secret ?? '');
    if (origin) vouchFor(request, origin === 'remote');
    next();
  };
  const passOn: RequestHandler = (request, response, next) =>
    isOwn(request.path) ? next() : toLeader.pass(request, response);
  const influx = influxRoutes(parts, () => member.checkConnected());
  const own = [...influx, ...processRoutes(parts, closing)];
  const router = newRouter(parts, [admit, ...middlewareOf(parts), passOn])
    .mount('', [...influx, ...newerWriteRoutes(parts)])
    .mount(V1, own)
    .mount(V1_PREVIEW, own);
  const isOwn = matcherOf([...router.methodsByPath().keys()]);
  return router;
}

/** A path with a parameter stands for all that begin like it. */
function matcherOf(paths: readonly string[]): (path: string) => boolean {
  const beginnings = paths.flatMap((path) => /^[^:*]*(?=[:*])/.exec(path)?.[0] ?? []);
  const whole = new Set(paths.flatMap((path) => [path, `${path}/`]));
  return (path) => whole.has(path) || beginnings.some((beginning) => path.startsWith(beginning));
}

function whereaboutsOf({ address, port }: Listener, config: ConfigSource): Whereabouts {
  const { hostname } = config.get(topLevel);
  const listensOnAll = ['0.0.0.0', '::'].includes(parseAddress(address)?.host ?? '');
  const own = listensOnAll ? `${hostname === 'localhost' ? machineName() : hostname}:${port}` : address;
  const certificate = apiTls(config)?.cert;
  return {
    port,
    address: config.get(clusterSection)['advertise-address'] || own,
    certificate: certificate ? new X509Certificate(certificate).fingerprint256 : '',
  };
}

import type { ClusterStatus } from '../../server/cluster/status.js';
import { type Route, route } from '../rest/route.js';

export function clusterRoute(status: () => ClusterStatus): Route {
  return route({
    method: 'GET',
    path: '/cluster',
    doc: "Lists the cluster's members, and each task's owner and lag.",
    handle: status,
  });
}

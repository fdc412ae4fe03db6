import type { NodeAccess } from '../server/tasks/node-access.js';
import { type Route, route } from './rest/route.js';

export const V01 = '/api/v1';

export function v01OutputRoute(nodes: NodeAccess): Route {
  return route({
    method: 'GET',
    path: '/:id/*path',
    doc: "Serves a running task's httpOut where Kapacitor 0.1 did.",
    handle: ({ params }) => nodes.output(params.id, params.path.replace(/\/$/, '')),
  });
}

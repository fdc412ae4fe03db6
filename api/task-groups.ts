// These are not under /tasks/ID, where every path may be that of an httpOut.
import { z } from 'zod';
import type { NodeAccess } from '../server/tasks/node-access.js';
import { pageQuery } from './common.js';
import { type Route, route } from './rest/route.js';

export function listGroupsRoute(access: NodeAccess): Route {
  return route({
    method: 'GET',
    path: '/task-groups/:id',
    doc: 'Lists the groups that a task holds, in the order of their ids.',
    query: pageQuery.extend({ pattern: z.string().max(4096).optional() }),
    handle: async ({ params, query }) => ({
      groups: (await access.groups(params.id, query)).map(({ id, group, nodes, points }) => ({
        id,
        tags: new Map(group.tags.entries()),
        nodes,
        'buffered-points': points,
      })),
    }),
  });
}

export function forgetGroupRoute(access: NodeAccess): Route {
  return route({
    method: 'DELETE',
    path: '/task-groups/:id',
    doc: 'Has a task forget one group, and closes its alerts.',
    query: z.object({ group: z.string('expected the id of a group, such as host=a').min(1) }),
    handle: ({ params, query }) => access.forgetGroup(params.id, query.group),
  });
}

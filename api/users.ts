import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { authSection } from '../server/access/sections.js';
import type { Privilege, User, UserChanges, Users } from '../server/access/users.js';
import { Forbidden } from '../server/errors.js';
import type { Server } from '../server/server.js';
import type { RemoteGuard } from './access/remote-guard.js';
import { link, listQuery, omissible, V1 } from './common.js';
import { type Route, route } from './rest/route.js';

const PRIVILEGES = ['api', 'config_api', 'write_points'] as const satisfies readonly Privilege[];
const FIELDS = ['name', 'type', 'permissions'] as const;

const userBody = z.object(
  {
    name: omissible(z.string()),
    password: omissible(z.string()),
    // Go's client writes "invalid" for a type that it does not set.
    type: omissible(z.enum(['normal', 'admin', 'invalid'])),
    permissions: z.array(z.enum([...PRIVILEGES, 'all', 'none'])).nullish(),
  },
  'the body must be a JSON object',
);

function changesIn({ password, type, permissions }: z.infer<typeof userBody>): UserChanges {
  const privileges =
    permissions && PRIVILEGES.filter((each) => permissions.includes(each) || permissions.includes('all'));
  return { password, type: type === 'invalid' ? undefined : type, privileges: privileges ?? undefined };
}

function userJson({ name, type, privileges }: User, fields: readonly string[] = FIELDS): unknown {
  const permissions = privileges.length === PRIVILEGES.length ? ['all'] : privileges;
  const shown = Object.entries({ type, permissions }).filter(([field]) => fields.includes(field));
  return { link: link(`${V1}/users/${name}`), name, ...Object.fromEntries(shown) };
}

export function userRoutes({ access, config }: Server, guard: RemoteGuard): Route[] {
  const users = (): Users => {
    if (config.get(authSection).enabled) return access.users;
    throw new Forbidden('users are not stored; set enabled = true in [auth]');
  };
  const toChange = (request: IncomingMessage): Users => {
    guard.users(request);
    return users();
  };
  return [
    route({
      method: 'GET',
      path: '/users',
      doc: 'Lists users in the order of their names.',
      query: listQuery(FIELDS),
      handle: ({ query }) => ({
        users: users()
          .list(query)
          .map((user) => userJson(user, query.fields)),
      }),
    }),
    route({
      method: 'POST',
      path: '/users',
      doc: 'Adds a user.',
      body: userBody,
      handle: async ({ body, caller }) =>
        userJson(await toChange(caller).create(body.name ?? '', changesIn(body))),
    }),
    route({
      method: 'GET',
      path: '/users/:name',
      doc: 'Shows a user.',
      handle: ({ params }) => userJson(users().get(params.name)),
    }),
    route({
      method: 'PATCH',
      path: '/users/:name',
      doc: "Changes a user's password, type or permissions.",
      body: userBody,
      handle: async ({ params, body, caller }) =>
        userJson(await toChange(caller).update(params.name, changesIn(body))),
    }),
    route({
      method: 'DELETE',
      path: '/users/:name',
      doc: 'Deletes a user, if there is one.',
      handle: ({ params, caller }) => toChange(caller).delete(params.name),
    }),
  ];
}

import type { Request, RequestHandler } from 'express';
import { type Access, type Credentials, isAllowed, type Need } from '../../server/access/access.js';
import { withoutVersion } from '../common.js';
import { HttpError } from '../rest/route.js';

/** By the path after its version. The first that fits decides, and all other routes need `api`. */
const NEEDS: readonly (readonly [RegExp, Need])[] = [
  [/^\/ping\/?$/, 'any'],
  [/^\/(write|query|api\/v2\/write|api\/v3\/write_lp)\/?$/, 'write_points'],
  [/^\/config(\/|$)/, 'config_api'],
  // These hold password hashes and secrets.
  [/^\/(storage\/backup|debug\/pprof\/heap-snapshot)(\/|$)/, 'admin'],
];

/** Demands credentials on every route. `isDebugOpen` exempts those under `/debug` that hold no secrets. */
export function authenticate(access: Pick<Access, 'identify'>, isDebugOpen: boolean): RequestHandler {
  return async (request, _response, next) => {
    const path = withoutVersion(request.path);
    const need = needOf(request.method, path);
    if (isDebugOpen && path.startsWith('/debug/') && need !== 'admin') return next();
    const parameters = new URLSearchParams(/\?.*/s.exec(request.originalUrl)?.[0]);
    const credentials = credentialsOf(request, parameters);
    const caller = credentials && (await access.identify(credentials));
    if (!caller) {
      const message = credentials
        ? 'the credentials are wrong or have expired'
        : 'this server needs credentials';
      // A page that asks for the login itself says so, as Basic would make the browser ask too.
      const scheme = request.headers['x-requested-with'] === 'farad-console' ? 'Bearer' : 'Basic';
      throw new HttpError(401, message, { 'WWW-Authenticate': `${scheme} realm="Farad"` });
    }
    const database = /^\/write\/?$/.test(path) ? parameters.getAll('db').find(Boolean) : undefined;
    if (isAllowed(caller, need, database)) return next();
    throw new HttpError(
      403,
      need === 'admin' ? 'only an admin may do this' : `this needs the permission ${need}`,
    );
  };
}

function needOf(method: string, path: string): Need {
  // Whoever may change users can give themselves every permission.
  if (/^\/users(\/|$)/.test(path) && method !== 'GET') return 'admin';
  return NEEDS.find(([pattern]) => pattern.test(path))?.[1] ?? 'api';
}

/** A token, as InfluxDB 2's and 3's clients send it, is `name:password`. */
function credentialsOf({ headers }: Request, parameters: URLSearchParams): Credentials | undefined {
  const [, scheme = '', value = ''] = /^(\w+) +(.+)$/.exec(headers.authorization ?? '') ?? [];
  switch (scheme.toLowerCase()) {
    case 'basic':
      return fromPair(Buffer.from(value, 'base64'));
    case 'token':
    case 'bearer':
      return fromPair(Buffer.from(value, 'latin1')) ?? { jwt: value };
    default: {
      const name = parameters.get('u');
      return name ? { name, password: parameters.get('p') ?? '' } : undefined;
    }
  }
}

function fromPair(bytes: Buffer): Credentials | undefined {
  const [, name, password] = /^([^:]*):(.*)$/s.exec(bytes.toString()) ?? [];
  return name === undefined || password === undefined ? undefined : { name, password };
}

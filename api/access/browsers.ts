// Any web page can make a browser send requests to this machine. These must change nothing.
import { isIP } from 'node:net';
import { hostname as machineName } from 'node:os';
import type { Request, RequestHandler } from 'express';
import { parseAddress } from '../../server/config/checks.js';
import type { ConfigSource } from '../../server/config/config.js';
import { httpSection } from '../../server/config/sections/http.js';
import { topLevel } from '../../server/config/sections/top-level.js';
import { HttpError } from '../rest/route.js';
import { isForwarded, isLoopback, isVouchedFor } from './callers.js';

const READING_METHODS = ['GET', 'HEAD', 'OPTIONS'];
const CORS_HEADERS = {
  'Access-Control-Allow-Methods': 'DELETE, GET, OPTIONS, POST, PATCH, PUT',
  'Access-Control-Allow-Headers':
    'Accept, Accept-Encoding, Authorization, Content-Encoding, Content-Length, Content-Type',
};

export function guardAgainstWebPages(config: ConfigSource): RequestHandler {
  const http = config.get(httpSection);
  const ownNames = ['localhost', config.get(topLevel).hostname, machineName(), ...http['allowed-hosts']].map(
    (name) => name.toLowerCase(),
  );
  const listensLocally = isLoopback(parseAddress(http['bind-address'])?.host ?? '');

  /** A page can have its own name resolve to this machine, and is then of the same origin as the API. */
  const checkHost = (request: Request): void => {
    const name = (request.hostname ?? '').replace(/^\[|\]$/g, '').toLowerCase();
    if (http['auth-enabled'] || name === '' || isIP(name) || ownNames.includes(name)) return;
    // Agents on other machines may know the server by any name.
    const mayBeBrowser =
      request.headers.origin ??
      request.headers['sec-fetch-site'] ??
      (listensLocally && !isForwarded(request));
    if (mayBeBrowser)
      throw new HttpError(
        403,
        `this server is not known as ${name}; if it should be, add that to allowed-hosts in [http]`,
      );
  };

  return (request, response, next) => {
    // The member that the browser spoke to has looked at it, and knows its own names.
    if (isVouchedFor(request)) return next();
    const { origin } = request.headers;
    if (origin !== undefined && http['allowed-origins'].includes(origin)) {
      response.set({ 'Access-Control-Allow-Origin': origin, ...CORS_HEADERS }).vary('Origin');
      return next();
    }
    checkHost(request);
    if (READING_METHODS.includes(request.method) || !isFromOtherOrigin(request)) return next();
    throw new HttpError(
      403,
      'a web page of another origin may change nothing, unless allowed-origins in [http] lists it',
    );
  };
}

function isFromOtherOrigin({ headers: { origin, host, 'sec-fetch-site': site } }: Request): boolean {
  if (site === 'cross-site' || site === 'same-site') return true;
  return origin !== undefined && (!URL.canParse(origin) || new URL(origin).host !== host?.toLowerCase());
}

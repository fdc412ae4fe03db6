// Any web page can make a browser send requests to this machine, and a script reads and writes files.
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { Request, RequestHandler } from 'express';
import { isForwarded, isLoopback } from '../access/callers.js';
import { HttpError } from '../rest/route.js';

export function refuseWebPages(listenHost: string): RequestHandler {
  const ownNames = ['', 'localhost', hostname().toLowerCase(), listenHost.toLowerCase()];

  /** A page can have its own name resolve to this machine, and is then of the same origin as the agent. */
  const mayBeRebound = (request: Request): boolean => {
    const name = (request.hostname ?? '').replace(/^\[|\]$/g, '').toLowerCase();
    if (isIP(name) || ownNames.includes(name)) return false;
    // A manager on another machine may know the agent by any name.
    return 'sec-fetch-site' in request.headers || (isLoopback(listenHost) && !isForwarded(request));
  };

  return (request, _response, next) => {
    // The agent serves no page, so whichever names its origin is another's.
    const { origin, 'sec-fetch-site': site } = request.headers;
    if (origin !== undefined || site === 'cross-site' || site === 'same-site')
      throw new HttpError(403, 'the agent takes no requests from web pages');
    if (mayBeRebound(request))
      throw new HttpError(403, `this agent is not known as ${request.hostname}; use its address`);
    next();
  };
}

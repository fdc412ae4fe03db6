import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { RequestHandler } from 'express';
import { z } from 'zod';
import { messageOf } from '../../../pipeline/errors.js';
import { bind } from '../bind.js';
import { forbidSniffing, plainError } from '../plain-text.js';
import { BYTES, HttpError, type Route, route } from '../route.js';
import { Router } from '../router.js';
import { replyWith } from './answers.js';
import { readFormValues, readTyped } from './bodies.js';
import { MOST_BODY_BYTES, MOST_NESTING } from './limits.js';
import { settings } from './settings.js';

const STOP_GRACE_MS = 30_000;

/** An object is answered as JSON, and a string as it is. */
type Result = object | string | null | undefined;

type Handler<Input, This> =
  ((this: This, input: Input) => Result | Promise<Result>) | ((this: This, input: Input) => void);

/** With an object, the handler is called as its method. */
type Bound<Input, This> = [handler: Handler<Input, This>, object?: This];

const routes = new Map<string, Route>();
/** Made again after a route is added, so that a running server has it too. */
let app: RequestListener | undefined;

/** The handler gets the query's parameters. */
export function handleGet<This>(path: string, ...handler: Bound<URLSearchParams, This>): void {
  const call = callerOf(handler);
  add(
    route({
      method: 'GET',
      path: literal(path),
      doc: path,
      handle: async ({ search }) => replyWith(await call(new URLSearchParams(search))),
    }),
  );
}

/** The handler gets the body, decoded into the schema's type. */
export function handlePost<Body, This>(
  path: string,
  schema: z.ZodType<Body>,
  ...handler: Bound<NoInfer<Body>, This>
): void;
/** The handler gets a form's values. */
export function handlePost<This>(path: string, ...handler: Bound<URLSearchParams, This>): void;
export function handlePost(path: string, ...rest: unknown[]): void {
  const schema = rest[0] instanceof z.ZodType ? rest[0] : undefined;
  const call = callerOf(schema ? rest.slice(1) : rest);
  add(
    route({
      method: 'POST',
      path: literal(path),
      doc: path,
      body: BYTES,
      async handle({ body, headers, search }) {
        const posted = { bytes: body, contentType: headers['content-type'] ?? '', search };
        return replyWith(await call(schema ? await readTyped(posted, schema) : readFormValues(posted)));
      },
    }),
  );
}

/**
 * Serves at `host:port`; without a host, on all addresses. Once `stop` is aborted it takes no more requests,
 * and resolves when those under way are answered.
 */
export async function runServer(address: string, stop?: AbortSignal): Promise<void> {
  const [, host = '', port] = /^\[?(.*?)\]?:(\d+)$/.exec(address) ?? [];
  if (!port) throw new TypeError(`expected host:port, such as "127.0.0.1:8080", not "${address}"`);
  const server = createServer((request, response) => {
    app ??= newApp();
    app(request, response);
  });
  const listener = await bind(server, host, Number(port));
  settings.log(`listening on ${listener.address}`);
  if (!stop?.aborted) await (stop ? once(stop, 'abort') : once(server, 'close'));
  await listener.close(STOP_GRACE_MS);
  settings.log(`stopped listening on ${listener.address}`);
}

function callerOf([handler, object]: readonly unknown[]): (input: unknown) => unknown {
  if (typeof handler !== 'function') throw new TypeError('the handler must be a function');
  return (input) => handler.call(object, input);
}

/** No character of the path has a meaning to the router. */
function literal(path: string): string {
  if (!path.startsWith('/')) throw new TypeError(`a path must begin with a slash, unlike "${path}"`);
  return encodeURI(path).replace(/[()+?!:*]/g, '\\$&');
}

function add(added: Route): void {
  const key = `${added.method} ${added.doc}`;
  if (routes.has(key)) throw new Error(`${key} has a handler already`);
  routes.set(key, added);
  app = undefined;
}

/** The query is left out, as it may hold a secret. */
const logRequest: RequestHandler = (request, _response, next) => {
  settings.log(`${request.method} ${request.path}`);
  next();
};

function newApp(): RequestListener {
  const router = new Router({
    mostBodyBytes: MOST_BODY_BYTES,
    mostNesting: MOST_NESTING,
    toHttpError(error) {
      settings.log(`a handler failed: ${error instanceof Error ? error.stack : messageOf(error)}`);
      return new HttpError(500, messageOf(error));
    },
    errorBody: plainError,
    get wrongMethod() {
      return settings.dontCheckRequestMethod ? 'served' : 'not-allowed';
    },
    middleware: [forbidSniffing, logRequest],
  });
  return router.mount('', [...routes.values()]).toExpress();
}

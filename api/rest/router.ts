import { pipeline, Readable } from 'node:stream';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import express, {
  type Express,
  type NextFunction,
  type Request,
  type RequestHandler,
  type Response,
} from 'express';
import { toJson } from '../../pipeline/text/json.js';
import { checked, readBytes, readJson, readQuery, streamBytes } from './input.js';
import type { MountedRoute } from './openapi.js';
import { BYTES, Content, HttpError, type Method, Reply, type Route, STREAM } from './route.js';

const SMALLEST_PACKED_BYTES = 1024;
const JSON_TYPE = 'application/json; charset=utf-8';

export interface RouterOptions {
  readonly mostBodyBytes: number;
  readonly mostNesting: number;
  /** Says what to answer to an error that is no `HttpError`. */
  toHttpError(error: unknown): HttpError;
  errorBody(message: string, status: number): unknown;
  /** What a known path with another method gets: 405 by default, 404, or the path's first route. */
  readonly wrongMethod?: 'not-allowed' | 'not-found' | 'served';
  /** Runs before every route. */
  readonly middleware?: readonly RequestHandler[];
}

/** Serves declared routes over Express: it checks what comes in, and turns values and errors into answers. */
export class Router {
  private readonly routesByPath = new Map<string, { base: string; routes: Map<string, Route> }>();

  constructor(private readonly options: RouterOptions) {}

  /** Of routes that both fit a request, the one whose path was mounted first wins. */
  mount(base: string, routes: readonly Route[]): this {
    for (const route of routes) {
      const entry = this.routesByPath.get(base + route.path) ?? { base, routes: new Map() };
      if (entry.routes.has(route.method))
        throw new Error(`${route.method} ${base}${route.path} is declared twice`);
      entry.routes.set(route.method, route);
      this.routesByPath.set(base + route.path, entry);
    }
    return this;
  }

  mounted(): MountedRoute[] {
    return [...this.routesByPath.values()].flatMap(({ base, routes }) =>
      [...routes.values()].map((route) => ({ base, route })),
    );
  }

  methodsByPath(): Map<string, Method[]> {
    const paths = [...this.routesByPath].map(([path, { routes }]) => [
      path.replaceAll('\\', ''),
      [...routes.keys()],
    ]);
    return new Map(paths as [string, Method[]][]);
  }

  toExpress(): Express {
    const app = express().disable('x-powered-by').set('query parser', false).enable('case sensitive routing');
    for (const middleware of this.options.middleware ?? []) app.use(middleware);
    for (const [path, { base, routes }] of this.routesByPath) {
      // `app.all` would compile the path once for each method.
      app.route(path).all((request, response, next) => {
        const route = routes.get(request.method === 'HEAD' ? 'GET' : request.method);
        if (route) return this.serve(route, base, request, response);
        const [first] = routes.values();
        if (first && this.options.wrongMethod === 'served') return this.serve(first, base, request, response);
        // A later path may fit too: `/replays/batch` is also the replay with that id.
        response.locals.allowed = [...(response.locals.allowed ?? []), ...routes.keys()];
        return next();
      });
    }
    app.use((request: Request, response: Response) => {
      const allowed = [...new Set(response.locals.allowed)].join(', ');
      if (!allowed || this.options.wrongMethod === 'not-found')
        throw new HttpError(404, `there is no route ${request.method} ${request.path}`);
      throw new HttpError(405, `${request.path} takes ${allowed}, not ${request.method}`, { Allow: allowed });
    });
    app.use((error: unknown, request: Request, response: Response, _next: NextFunction) =>
      send(this.failure(error), request, response),
    );
    return app;
  }

  private async serve(route: Route, base: string, request: Request, response: Response): Promise<void> {
    const reply = await this.call(route, base, request).catch((error: unknown) => this.failure(error, route));
    await send(reply, request, response);
  }

  private async call(route: Route, base: string, request: Request): Promise<Reply> {
    const search = /\?.+/s.exec(request.originalUrl)?.[0] ?? '';
    const query = route.query && readQuery(search, route.query);
    const body = await this.bodyOf(route, request);
    const segments = Object.entries(request.params).map(([name, value]) => [name, [value].flat().join('/')]);
    const result = await route.handle({
      params: Object.fromEntries(segments),
      query,
      body,
      headers: request.headers,
      caller: request,
      path: request.path,
      base,
      search,
    });
    return result instanceof Reply ? result : new Reply(result === undefined ? 204 : 200, result);
  }

  private async bodyOf({ body: schema }: Route, request: Request): Promise<unknown> {
    if (!schema) return undefined;
    if (schema === STREAM) return streamBytes(request);
    const bytes = await readBytes(request, this.options.mostBodyBytes);
    return schema === BYTES ? bytes : checked(schema, readJson(bytes, this.options.mostNesting));
  }

  private failure(error: unknown, route?: Route): Reply {
    // Express throws this for a path with a bad percent-escape.
    const known = error instanceof URIError ? new HttpError(400, 'the path has a bad %-escape') : error;
    const { status, message, headers } = known instanceof HttpError ? known : this.options.toHttpError(known);
    return new Reply(status, (route?.errorBody ?? this.options.errorBody)(message, status), headers);
  }
}

async function send({ status, body, headers }: Reply, request: Request, response: Response): Promise<void> {
  response.status(status).set(headers);
  if (body === undefined) {
    response.end();
    return;
  }
  if (body instanceof Readable) return sendStream(body, request, response);
  const { data, type } = body instanceof Content ? body : new Content(`${toJson(body)}\n`, JSON_TYPE);
  let bytes = typeof data === 'string' ? Buffer.from(data) : data;
  if (bytes.length >= SMALLEST_PACKED_BYTES && request.acceptsEncodings('gzip')) {
    bytes = await promisify(gzip)(bytes);
    response.set('Content-Encoding', 'gzip').vary('Accept-Encoding');
  }
  response.set({ 'Content-Type': type, 'Content-Length': String(bytes.length) }).end(bytes);
}

/** The status has gone out by the time the body can fail, so a broken connection is all that tells of it. */
function sendStream(body: Readable, request: Request, response: Response): void {
  if (request.method === 'HEAD') {
    body.destroy();
    response.end();
    return;
  }
  response.flushHeaders();
  pipeline(body, response, () => {});
}

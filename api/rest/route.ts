import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { z } from 'zod';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** The names after `:` and `*` in a path. */
type ParamsOf<Path extends string> = Path extends `${infer Head}/${infer Tail}`
  ? ParamsOf<Head> | ParamsOf<Tail>
  : Path extends `${':' | '*'}${infer Name}`
    ? Name
    : never;

export interface RouteRequest<Params extends string, Query, Body> {
  readonly params: Readonly<Record<Params, string>>;
  readonly query: Query;
  readonly body: Body;
  readonly headers: IncomingHttpHeaders;
  /** For telling who calls. Its body is read already. */
  readonly caller: IncomingMessage;
  /** As it came, without the query. */
  readonly path: string;
  /** The part of the path that the route is mounted under. */
  readonly base: string;
  /** The query string as it came, with its `?`, or nothing. */
  readonly search: string;
}

/** As a route's `body`: hands over the bytes, unpacked but not read. */
export const BYTES = Symbol('bytes');

/** As a route's `body`: hands over the bytes as they arrive, unpacked, and with no limit to their number. */
export const STREAM = Symbol('stream');

type BodySchema = z.ZodType | typeof BYTES | typeof STREAM | undefined;

type BodyOf<Schema> = Schema extends z.ZodType
  ? z.output<Schema>
  : Schema extends typeof BYTES
    ? Buffer
    : Schema extends typeof STREAM
      ? AsyncIterable<Buffer>
      : undefined;

interface RouteSpec<Path extends string, Query, Schema, Request> {
  readonly method: Method;
  /** `:name` takes one segment and `*name` all the rest; `\\:` is a plain colon. */
  readonly path: Path;
  readonly doc: string;
  /** An empty parameter counts as absent. One whose schema is no array takes its first value. */
  readonly query?: z.ZodType<Query>;
  /** A schema reads the body as JSON, whatever its content type says. */
  readonly body?: Schema;
  /** For the description of the API: the media type of a success, if that is not JSON. */
  readonly answers?: string;
  /** Replaces the usual body of a failure. */
  readonly errorBody?: (message: string, status: number) => unknown;
  /** A value is answered as JSON, nothing as 204, and a `Reply` as it says. */
  handle(request: Request): unknown;
}

export type Route = RouteSpec<string, unknown, BodySchema, RouteRequest<string, unknown, unknown>>;

export function route<Path extends string, Query = undefined, Schema extends BodySchema = undefined>(
  spec: RouteSpec<Path, Query, Schema, RouteRequest<ParamsOf<Path>, Query, BodyOf<Schema>>>,
): Route {
  return spec as Route;
}

/** A body that is sent as it is. */
export class Content {
  constructor(
    readonly data: string | Buffer,
    readonly type = 'text/plain; charset=utf-8',
  ) {}
}

/**
 * An answer with a status or headers of its own. The body is sent as JSON, unless it is a `Content` or a
 * `Readable`. The latter is sent as it comes, and destroyed if the client goes away.
 */
export class Reply {
  constructor(
    readonly status: number,
    readonly body?: unknown,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {}
}

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

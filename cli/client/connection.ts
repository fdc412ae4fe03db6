import type { ClientRequest, IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { z } from 'zod/v3';
import { messageOf } from '../../pipeline/errors.js';
import { parseJson, toJson } from '../../pipeline/text/json.js';
import { ClientError } from './error.js';
import { firstFault, type Schema } from './lenient.js';

export interface ClientOptions {
  /** Such as `http://localhost:9092`. With `user:password@` it gives Basic authentication. */
  readonly url: string;
  /** Sent as Bearer, unless the URL has credentials. */
  readonly token?: string | undefined;
  /** Accepts any TLS certificate. */
  readonly skipVerify?: boolean | undefined;
  /** How many milliseconds the server may stay silent: 60,000 by default, and 0 for no limit. */
  readonly timeout?: number | undefined;
}

type Query = Readonly<Record<string, string | number | readonly string[] | undefined>>;

export interface Request {
  readonly query?: Query | undefined;
  /** A stream goes as it is, and anything else as JSON. */
  readonly body?: unknown;
  readonly headers?: OutgoingHttpHeaders;
  readonly base?: string;
  readonly timeout?: number;
}

const V1 = '/kapacitor/v1';
const DEFAULT_TIMEOUT_MS = 60_000;
const PAGE_SIZE = 100;

const REASONS: ReadonlyMap<unknown, string> = new Map([
  ['ECONNREFUSED', 'connection refused'],
  ['ECONNRESET', 'the connection was closed; if the server uses TLS, its address begins with https://'],
  [
    'DEPTH_ZERO_SELF_SIGNED_CERT',
    'self-signed certificate; trust it with NODE_EXTRA_CA_CERTS, or use -skipVerify',
  ],
  ['ENOTFOUND', 'unknown host'],
  ['EPROTO', 'it does not speak TLS'],
]);

/** A path in which each value is one encoded segment. */
export function path(parts: TemplateStringsArray, ...ids: string[]): string {
  if (ids.includes('')) throw new ClientError('an id must not be empty');
  return String.raw(parts, ...ids.map(encodeURIComponent));
}

export class Connection {
  readonly #url: URL;
  readonly #authorization: OutgoingHttpHeaders;
  readonly #options: ClientOptions;

  constructor(options: ClientOptions) {
    const url = URL.canParse(options.url) ? new URL(options.url) : undefined;
    // The URL is not quoted, as it may hold a password.
    if (!url || !/^https?:$/.test(url.protocol))
      throw new ClientError('the URL must have the form http://host:port or https://host:port');
    this.#authorization = authorization(url, options.token);
    this.#url = new URL(url.origin + url.pathname);
    this.#options = options;
  }

  /** Gives the checked answer. */
  async ask<Answer>(
    method: string,
    path: string,
    schema: Schema<Answer>,
    request?: Request,
  ): Promise<Answer> {
    const response = await this.open(method, path, request);
    const json = jsonIn(await buffer(this.chunksOf(response)));
    const result = schema.safeParse(json);
    if (result.success) return result.data;
    const fault = json === undefined ? 'it is not JSON' : firstFault(result.error);
    throw new ClientError(`unexpected answer from ${this.#url.origin}: ${fault}`, response.statusCode);
  }

  /** Takes any success, whatever its body. */
  async tell(method: string, path: string, request?: Request): Promise<IncomingMessage> {
    const response = await this.open(method, path, request);
    await buffer(this.chunksOf(response));
    return response;
  }

  /** The list that the answer has under `key`. */
  list<Item>(path: string, key: string, item: Schema<Item>, query?: Query): Promise<Item[]> {
    const answer = z.object({ [key]: z.array(item).nullable() }).transform((lists) => lists[key] ?? []);
    return this.ask('GET', path, answer, { query });
  }

  async allPages<Item>(path: string, key: string, item: Schema<Item>, query: Query): Promise<Item[]> {
    const items: Item[] = [];
    for (;;) {
      const page = await this.list(path, key, item, { ...query, offset: items.length, limit: PAGE_SIZE });
      items.push(...page);
      if (page.length !== PAGE_SIZE) return items;
    }
  }

  async download(path: string, request?: Request): Promise<AsyncIterable<Uint8Array>> {
    return this.chunksOf(await this.open('GET', path, request));
  }

  private async open(method: string, path: string, request: Request = {}): Promise<IncomingMessage> {
    const response = await this.send(method, path, request).catch((cause: unknown) => {
      throw new ClientError(`cannot reach ${this.#url.origin}: ${reasonOf(cause)}`, undefined, { cause });
    });
    const { statusCode = 0, statusMessage } = response;
    if (statusCode >= 200 && statusCode < 300) return response;
    const failure = z
      .object({ error: z.string().min(1) })
      .safeParse(jsonIn(await buffer(this.chunksOf(response))));
    const message = failure.data?.error ?? `${this.#url.origin} answered ${statusCode} ${statusMessage}`;
    throw new ClientError(message, statusCode);
  }

  private async send(method: string, path: string, request: Request): Promise<IncomingMessage> {
    const { body, base = V1, timeout = this.#options.timeout ?? DEFAULT_TIMEOUT_MS } = request;
    const http = await (this.#url.protocol === 'https:' ? import('node:https') : import('node:http'));
    const prefix = this.#url.pathname.replace(/(\/kapacitor\/v1)?\/*$/, '');
    const type = body instanceof Readable ? 'application/octet-stream' : 'application/json';
    const outgoing = http.request(this.#url, {
      method,
      path: prefix + base + path + searchOf(request.query ?? {}),
      headers: {
        'User-Agent': 'FaradClient',
        ...(body !== undefined && { 'Content-Type': type }),
        ...this.#authorization,
        ...request.headers,
      },
      rejectUnauthorized: !this.#options.skipVerify,
      timeout,
    });
    return exchange(outgoing, body, timeout);
  }

  private async *chunksOf(response: IncomingMessage): AsyncIterable<Uint8Array> {
    try {
      yield* response;
    } catch (cause) {
      const message = `the answer from ${this.#url.origin} broke off: ${reasonOf(cause)}`;
      throw new ClientError(message, response.statusCode, { cause });
    }
  }
}

function exchange(outgoing: ClientRequest, body: unknown, timeout: number): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    let response: IncomingMessage | undefined;
    outgoing.on('error', reject).on('response', (answer) => {
      response = answer;
      resolve(answer);
    });
    if (timeout > 0)
      outgoing.on('timeout', () =>
        (response ?? outgoing).destroy(new Error(`silent for ${timeout / 1000}s`)),
      );
    if (body instanceof Readable) {
      body.on('error', (error) => outgoing.destroy(error)).pipe(outgoing);
      outgoing.on('close', () => body.destroy());
    } else outgoing.end(body === undefined ? undefined : toJson(body));
  });
}

function authorization({ username, password }: URL, token: string | undefined): OutgoingHttpHeaders {
  if (!username && !password) return token ? { Authorization: `Bearer ${token}` } : {};
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return { Authorization: `Basic ${btoa(bytes)}` };
}

function searchOf(query: Query): string {
  const search = new URLSearchParams();
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values ?? []].flat()) search.append(name, String(value));
  }
  return search.size > 0 ? `?${search}` : '';
}

function jsonIn(bytes: Buffer): unknown {
  try {
    return parseJson(bytes.toString());
  } catch {
    return undefined;
  }
}

function reasonOf(error: unknown): string {
  const code = error instanceof Error && 'code' in error ? error.code : undefined;
  return REASONS.get(code) ?? (messageOf(error).split('\n')[0] || String(code));
}

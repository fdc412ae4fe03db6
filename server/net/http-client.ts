import type { ClientRequest, IncomingMessage } from 'node:http';
import { unescape as percentDecode } from 'node:querystring';
import { messageOf } from '../../pipeline/errors.js';
import {
  type Duration,
  formatGoDuration,
  MILLISECOND,
  SECOND,
  toMilliseconds,
} from '../../pipeline/model/duration.js';
import { Agents } from './agents.js';
import { BlockedAddresses } from './blocked-addresses.js';
import { exchange } from './exchange.js';
import { FinalError, RetryAfterError } from './send-error.js';
import { type TlsSettings, tlsOptions } from './tls.js';

const DEFAULT_TIMEOUT = 10 * SECOND;
const DEFAULT_ANSWER_BYTES = 2 ** 20;
const QUOTED_CHARACTERS = 500;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const NON_ASCII = /[\u0080-\uFFFF]/;

export interface HttpRequest {
  readonly method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  readonly url: string;
  /** Of names that differ only in case, the last wins. */
  readonly headers?: Iterable<readonly [string, string]>;
  readonly body?: string | Buffer;
  /** For the whole exchange. By default 10s, unless there is a `signal` to end it. */
  readonly timeout?: Duration;
  readonly tls?: TlsSettings;
  readonly signal?: AbortSignal;
  /** The rest of a longer answer is not read. */
  readonly mostAnswerBytes?: number;
}

export interface HttpAnswer {
  /** The host and port that answered. Errors name no more, since paths and queries often hold secrets. */
  readonly host: string;
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly text: string;
}

/** All of the server's outgoing HTTP. It keeps connections open, and honours the proxy variables. */
export class HttpClient {
  private readonly agents: Agents;

  constructor(blockedRanges: readonly string[] = []) {
    this.agents = new Agents(blockedRanges.length > 0 ? new BlockedAddresses(blockedRanges) : undefined);
  }

  /** Gives the answer whatever its status. POST is the default. */
  async request(request: HttpRequest): Promise<HttpAnswer> {
    const attempt = new Attempt(request);
    try {
      const answer = await attempt.send(this.agents);
      return await attempt.readWhole(answer, request.mostAnswerBytes ?? DEFAULT_ANSWER_BYTES);
    } catch (error) {
      throw attempt.failure(error);
    } finally {
      attempt.end();
    }
  }

  /** Gives what `read` makes of a successful answer's body, as it comes. Another status throws as in `expectSuccess`. */
  async *stream<Item>(
    request: HttpRequest,
    read: (body: AsyncIterable<Buffer>) => AsyncIterable<Item>,
  ): AsyncGenerator<Item> {
    const attempt = new Attempt(request);
    let refusal: HttpAnswer | undefined;
    try {
      const answer = await attempt.send(this.agents);
      if (isSuccess(answer.statusCode ?? 0)) yield* read(answer);
      else refusal = await attempt.readWhole(answer, DEFAULT_ANSWER_BYTES);
    } catch (error) {
      throw attempt.failure(error);
    } finally {
      attempt.end();
    }
    if (refusal) expectSuccess(refusal);
  }

  close(): Promise<void> {
    return this.agents.close();
  }
}

/** One request, with the timeout and the signal that can end it. */
class Attempt {
  private readonly url: URL;
  private underWay: ClientRequest | undefined;
  /** Why it was ended early. */
  private reason: unknown;
  private readonly timer: NodeJS.Timeout | undefined;
  private readonly abort = (): void => this.stop(this.request.signal?.reason);

  constructor(private readonly request: HttpRequest) {
    this.url = parseUrl(request.url);
    const timeout = request.timeout || (request.signal ? 0 : DEFAULT_TIMEOUT);
    const giveUp = (): void => this.stop(new Error(`no answer within ${formatGoDuration(timeout)}`));
    this.timer = timeout
      ? setTimeout(giveUp, Math.min(toMilliseconds(timeout), LONGEST_TIMER_MS))
      : undefined;
    request.signal?.addEventListener('abort', this.abort);
  }

  send(agents: Agents): Promise<IncomingMessage> {
    const { url, request } = this;
    request.signal?.throwIfAborted();
    const body = typeof request.body === 'string' ? Buffer.from(request.body) : request.body;
    const headers = headersFor(url, request.headers ?? []);
    const tls = tlsOptions(url.protocol === 'https:' ? (request.tls ?? {}) : {});
    const onRequest = (underWay: ClientRequest): void => {
      this.underWay = underWay;
      if (this.reason !== undefined) this.stop(this.reason);
    };
    return exchange({ url, method: request.method ?? 'POST', headers, body, tls, onRequest }, agents);
  }

  async readWhole(answer: IncomingMessage, mostBytes: number): Promise<HttpAnswer> {
    const text = await readText(answer, mostBytes);
    return { host: this.url.host, status: answer.statusCode ?? 0, headers: answer.headers, text };
  }

  /** Node throws a `TypeError` for a request that can never be sent. */
  failure(error: unknown): Error {
    const isFinal = error instanceof FinalError || error instanceof TypeError;
    return new (isFinal ? FinalError : Error)(`${this.url.host}: ${describe(this.reason ?? error)}`);
  }

  end(): void {
    clearTimeout(this.timer);
    this.request.signal?.removeEventListener('abort', this.abort);
  }

  private stop(reason: unknown): void {
    this.reason ??= reason;
    this.underWay?.destroy(new Error('the request was ended'));
  }
}

const isSuccess = (status: number): boolean => status >= 200 && status < 300;

function parseUrl(text: string): URL {
  const url = /^https?:\/\//i.test(text) && URL.parse(text);
  if (url) return url;
  throw new FinalError('the address is no URL that begins with http:// or https://');
}

export function basicAuthorization(username: string, password: string): [string, string] {
  return ['Authorization', `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`];
}

function headersFor(url: URL, given: Iterable<readonly [string, string]>): Record<string, string> {
  const inUrl =
    url.username || url.password
      ? [basicAuthorization(percentDecode(url.username), percentDecode(url.password))]
      : [];
  // Header values go out as Latin-1, so UTF-8 is handed over byte by byte.
  const pairs = [['User-Agent', 'Farad'] as const, ...inUrl, ...given].map(([name, value]) => [
    name.toLowerCase(),
    NON_ASCII.test(value) ? Buffer.from(value).toString('latin1') : value,
  ]);
  return Object.fromEntries(pairs);
}

function readText(answer: IncomingMessage, mostBytes: number): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const finish = (): void => resolve(Buffer.concat(chunks).toString('utf8'));
    answer.on('end', finish).on('error', reject);
    answer.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      size += chunk.length;
      if (size <= mostBytes) return;
      finish();
      answer.destroy();
    });
  });
}

/** A name with several addresses fails with an error that has no text of its own. */
function describe(error: unknown): string {
  return error instanceof AggregateError ? error.errors.map(messageOf).join(', ') : messageOf(error);
}

/** Throws unless the status is 2xx: a `FinalError` where another try cannot help. */
export function expectSuccess(answer: HttpAnswer, { quotesBody = true } = {}): HttpAnswer {
  const { host, status, headers, text } = answer;
  if (isSuccess(status)) return answer;
  const quoted = quotesBody ? beginningOf(text.trim()) : '';
  const message = `${host} answered ${status}${quoted && `: ${quoted}`}`;
  if (status < 500 && status !== 429 && status !== 408) throw new FinalError(message);
  const pause = parseRetryAfter(String(headers['retry-after'] ?? ''));
  throw pause === undefined ? new Error(message) : new RetryAfterError(message, pause);
}

/** It ends between words, because half a secret would not be recognised and hidden. */
function beginningOf(text: string): string {
  if (text.length <= QUOTED_CHARACTERS) return text;
  return `${text.slice(0, QUOTED_CHARACTERS).replace(/[^\s"<>]*$/, '')}...`;
}

function parseRetryAfter(value: string): Duration | undefined {
  const millis = /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return millis > 0 ? Math.round(Math.min(millis, LONGEST_TIMER_MS)) * MILLISECOND : undefined;
}

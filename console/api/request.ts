import * as z from 'zod/mini';
import { Shared } from '../state/shared.js';
import { askForLogin, type Login, session } from './session.js';

export type Query = Readonly<Record<string, string | number | readonly string[]>>;

interface Options {
  readonly method?: string;
  readonly query?: Query;
  readonly body?: unknown;
  readonly signal?: AbortSignal | undefined;
  readonly login?: Login | undefined;
}

const LONGEST_WAIT_MILLISECONDS = 20_000;
const failure = z.object({ error: z.string() });

/** Live views rest while a change is under way, lest they ask for what it removes, and then follow at once. */
export const changesUnderWay = new Shared(0);

/** A template tag that escapes the names in a path. */
export const path = (parts: TemplateStringsArray, ...names: string[]): string =>
  String.raw(parts, ...names.map(encodeURIComponent));

/** An object whose keys users choose, `__proto__` among them. */
export function mapOf<Value>(value: z.ZodMiniType<Value>): z.ZodMiniType<Map<string, Value>> {
  const toMap = (json: unknown): unknown => (json instanceof Object ? new Map(Object.entries(json)) : json);
  return z.pipe(z.transform(toMap), z.map(z.string(), value));
}

export async function send(route: string, options: Options = {}): Promise<Response> {
  const { method = 'GET', query = {}, body, signal = null, login = session.value.login } = options;
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values].flat().map((value) => [name, String(value)]),
  );
  const search = String(new URLSearchParams(pairs.filter(([, value]) => value)));
  const response = await fetch(`kapacitor/v1/${route}${search && `?${search}`}`, {
    method,
    // The first header spares the user the browser's own login box.
    headers: { 'X-Requested-With': 'farad-console', ...(login && { Authorization: login.authorization }) },
    body: body === undefined ? null : JSON.stringify(body),
    cache: 'no-store',
    signal,
  }).catch(() => {
    throw new Error('The server does not answer.');
  });
  if (response.ok) return response;
  if (response.status === 401) askForLogin();
  const refusal = failure.safeParse(await response.json().catch(() => undefined));
  throw new Error(refusal.data?.error ?? `The server answered ${response.status}.`);
}

export async function ask<Answer>(
  schema: z.ZodMiniType<Answer>,
  route: string,
  options: Options,
): Promise<Answer> {
  const answer = schema.safeParse(await (await send(route, options)).json());
  if (answer.success) return answer.data;
  const place = answer.error.issues[0]?.path.join('.');
  throw new Error(`The answer to ${route} is not as expected at "${place}". Try reloading the page.`);
}

/** Gives up on a server that hangs, so that old figures are never shown as live. */
export function read<Answer>(
  schema: z.ZodMiniType<Answer>,
  route: string,
  signal: AbortSignal,
  query: Query = {},
): Promise<Answer> {
  return ask(schema, route, {
    query,
    signal: AbortSignal.any([signal, AbortSignal.timeout(LONGEST_WAIT_MILLISECONDS)]),
  });
}

export async function change(method: string, route: string, body?: unknown): Promise<Response> {
  changesUnderWay.set(changesUnderWay.value + 1);
  try {
    return await send(route, { method, body, signal: AbortSignal.timeout(LONGEST_WAIT_MILLISECONDS) });
  } finally {
    // The caller first gets to leave the page of what it has deleted.
    setTimeout(() => changesUnderWay.set(changesUnderWay.value - 1));
  }
}

/** Gives the id of what was made. */
export async function create(route: string, body: unknown): Promise<string> {
  return z.object({ id: z.string() }).parse(await (await change('POST', route, body)).json()).id;
}

import { type ClientRequest, type IncomingMessage, request as plainRequest } from 'node:http';
import { type RequestOptions, request as secureRequest } from 'node:https';
import { extended } from '../../pipeline/extended.js';
import type { Agents } from './agents.js';
import { FinalError } from './send-error.js';
import type { TlsOptions } from './tls.js';

const MOST_REDIRECTS = 10;

export interface Exchange {
  readonly url: URL;
  readonly method: string;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer | undefined;
  readonly tls: TlsOptions;
  /** Is shown each request, so that it can end it. That costs much less than an `AbortSignal` for each. */
  onRequest(request: ClientRequest): void;
}

/** Sends a request, follows redirects as Go does, and gives the last answer with its body unread. */
export async function exchange(first: Exchange, agents: Agents): Promise<IncomingMessage> {
  let current = first;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const answer = await send(current, extended(current.tls, { agent: await agents.for(current.url) }));
    const next = redirected(current, answer);
    if (!next) return answer;
    answer.destroy();
    current = next;
  }
  throw new FinalError(`more than ${MOST_REDIRECTS} redirects`);
}

function send(outgoing: Exchange, connection: RequestOptions): Promise<IncomingMessage> {
  const { url, method, headers, body } = outgoing;
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? secureRequest : plainRequest)(
      url,
      extended(connection, { method, headers }),
    );
    let isAnswered = false;
    request.on('response', (answer) => {
      isAnswered = true;
      resolve(answer);
    });
    request.on('error', (error: NodeJS.ErrnoException) => {
      // The other side closed a kept connection just as it was taken up again.
      if (!isAnswered && request.reusedSocket && error.code === 'ECONNRESET')
        resolve(send(outgoing, connection));
      else reject(error);
    });
    outgoing.onRequest(request);
    request.end(body);
  });
}

function redirected(
  from: Exchange,
  { statusCode = 0, headers: { location } }: IncomingMessage,
): Exchange | undefined {
  if (!location || ![301, 302, 303, 307, 308].includes(statusCode) || !URL.canParse(location, from.url.href))
    return undefined;
  const url = new URL(location, from.url);
  if (url.protocol !== 'http:' && url.protocol !== 'https:') return undefined;
  // Any header may be a credential, so another server gets only those that describe the body.
  const isKept = (name: string): boolean =>
    url.origin === from.url.origin || /^(content-|user-agent$)/.test(name);
  const keepsBody = statusCode >= 307;
  const kept = Object.entries(from.headers).filter(
    ([name]) => isKept(name) && (keepsBody || !name.startsWith('content-')),
  );
  return {
    ...from,
    url,
    headers: Object.fromEntries(kept),
    ...(!keepsBody && { method: 'GET', body: undefined }),
  };
}

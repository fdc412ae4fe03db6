import type { Clock } from '../../clock.js';
import type { Message } from '../../model/batch.js';
import type { Duration } from '../../model/duration.js';
import type { Backlog } from './backlog.js';

/** An `[[httppost]]` section. */
export interface HttpEndpoint {
  /** A template. */
  readonly url: string;
  readonly headers: ReadonlyMap<string, string>;
  readonly rowTemplate: string | undefined;
}

export interface HttpPost {
  readonly url: string;
  /** Of names that differ only in case, the last wins. */
  readonly headers: readonly (readonly [string, string])[];
  readonly body: string;
  readonly timeout: Duration;
  /** Whether the body of a refusal goes into the error. */
  readonly captureResponse: boolean;
}

/** One node's way out. It reports each failure to the callback that it was opened with. */
export interface HttpSender {
  /** The host's real clock, by which the waits for answers are bounded. */
  readonly clock?: Clock;
  /** It holds the messages, since a request may hold secrets of the configuration. */
  readonly backlog?: Backlog<Message>;
  /** Sends in order and in the background, trying again where that may help. */
  enqueue(post: HttpPost, message: Message): void;
  /** Tries once. Gives the status, or 0 without an answer. */
  send(post: HttpPost): Promise<number>;
  /** Waits for what is queued and for `pending`. After a bounded time, all that is left fails at once. */
  close(pending?: Promise<void>): Promise<void>;
}

export interface HttpService {
  /** Throws if there is no such endpoint. */
  endpoint(name: string): HttpEndpoint;
  open(onError: (error: unknown) => void): HttpSender;
}

import type { Clock } from '../clock.js';
import { messageOf, PointError } from '../errors.js';
import { SECOND } from '../model/duration.js';
import { Time } from '../model/time.js';
import type { LogFields } from './services.js';

/** A missing field fails every point, and a log line for each would fill the disk. */
const LOG_INTERVAL = 10 * SECOND;

export interface LatestError {
  readonly time: Time;
  readonly message: string;
}

export type ErrorKind = 'latest' | 'latestFault';

/** Counts a node's errors and logs them at a bounded rate. */
export class NodeErrors {
  count = 0;
  latest: LatestError | undefined = undefined;
  /** The latest that was not about one point, such as a receiver that is down. */
  latestFault: LatestError | undefined = undefined;
  private logged = 0;
  private nextLog = Time.ZERO;

  constructor(
    private readonly clock: Clock,
    private readonly log: ((fields: LogFields) => void) | undefined,
  ) {}

  /** For a new reader of the log, who has not heard of the earlier ones. */
  logNext(): void {
    this.nextLog = Time.ZERO;
  }

  add(error: unknown): void {
    this.count++;
    const now = this.clock.now();
    this.latest = { time: now, message: messageOf(error) };
    if (!(error instanceof PointError)) this.latestFault = this.latest;
    if (!this.log || now.isBefore(this.nextLog)) return;
    const unlogged = this.count - this.logged - 1;
    this.log({ err: this.latest.message, ...(unlogged > 0 && { errors_not_logged: unlogged }) });
    this.logged = this.count;
    this.nextLog = now.plus(LOG_INTERVAL);
  }
}

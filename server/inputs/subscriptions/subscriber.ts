import type { CancelTimer } from '../../../pipeline/clock.js';
import { messageOf } from '../../../pipeline/errors.js';
import { type Duration, MINUTE } from '../../../pipeline/model/duration.js';
import { Time } from '../../../pipeline/model/time.js';
import type { LogFields, LogLevel } from '../../../pipeline/run/services.js';
import type { Cluster } from '../../influx/cluster.js';
import { pauseAfter } from '../../net/backoff.js';
import { FinalError } from '../../net/send-error.js';
import type { SubscriptionParts } from '../input.js';
import { SubscriptionAdmin } from './admin.js';
import { Destinations } from './destinations.js';
import { dropAll, type Pass, reconcile } from './reconcile.js';

/** A failure that lasts is logged again this often. */
const REMINDER_INTERVAL = 10 * MINUTE;
const ADVICE = 'InfluxDB 2 and 3 have none, so set disable-subscriptions = true for them';

/** Keeps the subscriptions of one cluster in step. */
export class Subscriber {
  count = 0;
  readonly destinations: Destinations;
  /** Undefined once the cluster is to have no subscriptions. */
  private wanted: Cluster | undefined;
  private readonly closing = new AbortController();
  private readonly startedAt: Time;
  private last: Promise<unknown> = Promise.resolve();
  private queued: Promise<string | undefined> | undefined;
  private cancelTimer: CancelTimer | undefined;
  private failures = 0;
  private nextReminder = Time.ZERO;

  constructor(
    /** The one that may have subscriptions of ours. */
    private cluster: Cluster,
    private readonly parts: SubscriptionParts,
    apiPort: number,
  ) {
    this.destinations = new Destinations(parts, apiPort);
    this.startedAt = parts.clock.now();
  }

  /** Subscribes to `cluster` from now on, or without one drops the subscriptions. Gives the problem, if any. */
  follow(cluster: Cluster | undefined): Promise<string | undefined> {
    const isIdle = !cluster && !this.wanted && this.failures === 0;
    this.wanted = cluster;
    this.cluster = cluster ?? this.cluster;
    return isIdle ? this.last.then(() => undefined) : this.sync();
  }

  /** The subscriptions stay, so that InfluxDB sends again as soon as the server is back. */
  async close(): Promise<void> {
    this.closing.abort();
    this.cancelTimer?.();
    await this.last;
    await this.destinations.keepOnly([]);
  }

  /** One pass runs at a time, and all who ask meanwhile share the next. */
  private sync(): Promise<string | undefined> {
    this.queued ??= this.last.then(() => {
      this.queued = undefined;
      return this.attempt();
    });
    this.last = this.queued;
    return this.queued;
  }

  private async attempt(): Promise<string | undefined> {
    this.cancelTimer?.();
    const interval = this.cluster.settings['subscriptions-sync-interval'];
    try {
      await (this.wanted ? this.subscribe() : this.unsubscribe());
      if (this.failures > 0) this.log('info', 'the subscriptions are in step again');
      this.failures = 0;
      this.nextReminder = Time.ZERO;
      if (this.wanted) this.syncIn(interval);
      return undefined;
    } catch (error) {
      this.failures++;
      this.report(error);
      const pause = error instanceof FinalError ? interval : pauseAfter(this.failures, error);
      this.syncIn(interval > 0 && interval < pause ? interval : pause);
      return `${this.cluster.settings.name}: ${messageOf(error)}`;
    }
  }

  private async subscribe(): Promise<void> {
    const { count, refusals } = await reconcile(this.pass());
    this.count = count;
    if (refusals[0]) throw refusals[0];
  }

  private async unsubscribe(): Promise<void> {
    const hadSome = this.count > 0;
    await this.destinations.keepOnly([]);
    // A cluster that is no longer wanted is tried again only if it is known to hold subscriptions.
    await dropAll(this.pass()).catch((error: unknown) => {
      if (hadSome) throw error;
    });
    this.count = 0;
  }

  private pass(): Pass {
    return {
      admin: new SubscriptionAdmin(this.cluster, this.closing.signal),
      settings: this.cluster.settings,
      destinations: this.destinations,
      ids: this.parts.ids,
      note: (message, { db, rp }) => this.log('info', message, { db, rp }),
    };
  }

  private syncIn(pause: Duration): void {
    if (pause === 0 || this.closing.signal.aborted) return;
    const { clock } = this.parts;
    this.cancelTimer = clock.at(clock.now().plus(pause), () => void this.sync());
  }

  private report(error: unknown): void {
    const now = this.parts.clock.now();
    if (this.closing.signal.aborted || now.isBefore(this.nextReminder)) return;
    this.nextReminder = now.plus(REMINDER_INTERVAL);
    const isRefused = error instanceof FinalError;
    const mayBeStarting = !isRefused && now.since(this.startedAt) < this.cluster.settings['startup-timeout'];
    this.log(mayBeStarting ? 'warn' : 'error', 'cannot bring the subscriptions in step', {
      err: messageOf(error),
      ...(isRefused && this.count === 0 && { hint: ADVICE }),
    });
  }

  private log(level: LogLevel, message: string, fields?: LogFields): void {
    this.parts.log.write(level, message, {
      service: 'influxdb',
      cluster: this.cluster.settings.name,
      ...fields,
    });
  }
}

import { z } from 'zod';
import type { CancelTimer } from '../../clock.js';
import { messageOf } from '../../errors.js';
import type { Batch } from '../../model/batch.js';
import { formatDuration, MINUTE, SECOND } from '../../model/duration.js';
import { saved } from '../../model/saved.js';
import type { Series } from '../../model/series.js';
import type { Time } from '../../model/time.js';
import type { NodeContext, Operator } from '../../run/operator.js';
import { CATCH_UP_RUNS, InfluxUnavailable } from '../outputs/influx-service.js';
import type { BatchQuery } from './batch-query.js';

/** A query that hangs must not silence its task for good: the first tick after this long cancels it. */
const LONGEST_RUN = 10 * MINUTE;
/** After a reboot InfluxDB may come up later than the server. */
const RETRY_FOR = 10 * MINUTE;
const RETRY_PAUSE = 2 * SECOND;
/** With this many ticks behind the missed ones, the query is too slow ever to catch up. */
const MOST_LIVE_TICKS_WAITING = 1000;

/** The counter of the runs that InfluxDB has answered, with rows or without. */
export const ANSWERED_QUERIES = 'queries_answered';

/** The series whose batches a tick's run has sent so far. */
const savedProgress = z.object({ tick: saved.time, sent: z.array(saved.series) });
type Progress = z.output<typeof savedProgress>;

const savedPoller = z.object({
  origin: saved.time,
  lastDone: saved.time.nullable(),
  progress: savedProgress.optional(),
});

interface Run {
  readonly tick: Time;
  readonly began: Time;
  readonly ending: AbortController;
}

const keyOf = ({ name, tags }: Series): string => JSON.stringify([name, tags.entries()]);

/** Runs a query on the clock, one run at a time. Only the latest tick waits for it, except after a downtime. */
export class Poller implements Operator {
  private origin: Time;
  /** The latest tick that is not to be run again. */
  private lastDone: Time | null = null;
  private progress: Progress | undefined;
  /** The latest tick that has been run, queued or skipped. Unset until the node has begun. */
  private reached: Time | undefined;
  private running: Run | undefined;
  private waiting: Time[] = [];
  /** Set until the missed ticks, and those that came meanwhile, are through. */
  private catchUp: { readonly retriesUntil: Time; readonly mostWaiting: number } | undefined;
  private cancelTick: CancelTimer | undefined;
  private cancelPause: CancelTimer | undefined;

  constructor(
    private readonly query: BatchQuery,
    private readonly send: (batch: Batch) => void,
    private readonly node: NodeContext,
  ) {
    this.origin = node.clock.now();
    node.keep(savedPoller, {
      save: () => ({ origin: this.origin, lastDone: this.lastDone, progress: this.progress }),
      restore: ({ origin, lastDone, progress }) => {
        this.origin = origin;
        this.lastDone = lastDone;
        this.progress = progress;
      },
    });
  }

  begin(): void {
    this.reached = this.lastDone ?? this.origin;
    this.downtime();
  }

  downtime(): void {
    if (!this.reached || this.node.isRecovering) return;
    this.queueMissed(this.reached);
    this.cancelTick?.();
    this.plan();
  }

  /** A run that is cut off here goes on after the restart. */
  async suspend(): Promise<void> {
    this.release();
  }

  finish(): void {
    this.release();
  }

  release(): void {
    this.cancelTick?.();
    this.cancelPause?.();
    this.reached = undefined;
    this.waiting = [];
    this.running?.ending.abort();
    this.running = undefined;
  }

  private queueMissed(since: Time): void {
    const now = this.node.clock.now();
    const first = this.query.tickAfter(since, this.origin);
    if (!first || first.isAfter(now)) return;
    const most = this.node.service('influx').catchUpRuns?.() ?? CATCH_UP_RUNS;
    const missed = [...this.waiting, ...this.query.latestTicks(most + 1, since, now, this.origin)];
    const excess = missed.splice(0, Math.max(0, missed.length - most));
    const lastSkipped = excess.at(-1);
    if (lastSkipped) this.skip(this.waiting[0] ?? first, lastSkipped, `only ${most} missed runs are made up`);
    this.waiting = missed;
    this.reached = missed.at(-1) ?? lastSkipped;
    if (missed.length === 0) return;
    this.catchUp = { retriesUntil: now.plus(RETRY_FOR), mostWaiting: most + MOST_LIVE_TICKS_WAITING };
    this.runNextAt(now);
  }

  private skip(first: Time, last: Time, reason: string): void {
    this.node.fail(new Error(`the queries for ${first} to ${last} are skipped: ${reason}`));
  }

  private plan(): void {
    const tick = this.query.tickAfter(this.node.clock.now(), this.origin);
    if (!tick) return;
    this.cancelTick = this.node.clock.at(tick, () => {
      this.plan();
      this.reached = tick;
      if (this.catchUp) this.queueBehind(tick, this.catchUp.mostWaiting);
      else if (this.running) this.overtake(this.running, tick);
      else void this.run(tick);
    });
  }

  private queueBehind(tick: Time, mostWaiting: number): void {
    const { running, waiting } = this;
    if (waiting.length >= mostWaiting) {
      this.skip(waiting[0] ?? tick, waiting.at(-1) ?? tick, 'the query is too slow to catch up');
      this.waiting = [];
      this.catchUp = undefined;
    }
    this.waiting.push(tick);
    if (!running || !this.isHung(running)) return;
    const limit = formatDuration(LONGEST_RUN);
    this.node.fail(new Error(`the query for ${running.tick} was cancelled after ${limit} or more`));
    running.ending.abort();
  }

  private overtake(running: Run, tick: Time): void {
    const isHung = this.isHung(running);
    const [skipped] = this.waiting;
    const state = isHung ? `was cancelled after ${formatDuration(LONGEST_RUN)} or more` : 'is still running';
    const outcome = skipped ? `the one for ${skipped} is skipped` : `the one for ${tick} is next`;
    this.node.fail(new Error(`the query for ${running.tick} ${state}; ${outcome}`));
    this.waiting = [tick];
    if (isHung) running.ending.abort();
  }

  private isHung({ began }: Run): boolean {
    return this.node.uptime.now().since(began) >= LONGEST_RUN;
  }

  private runNextAt(time: Time): void {
    this.cancelPause?.();
    this.cancelPause = this.node.clock.at(time, () => this.runNext());
  }

  private runNext(): void {
    if (this.running) return;
    const next = this.waiting.shift();
    if (next) void this.run(next);
    else this.catchUp = undefined;
  }

  private async run(tick: Time): Promise<void> {
    const run = { tick, began: this.node.uptime.now(), ending: new AbortController() };
    const { signal } = run.ending;
    this.running = run;
    let triesAgain = false;
    try {
      await this.sendBatches(tick, signal);
    } catch (error) {
      if (!signal.aborted) triesAgain = this.report(error);
    }
    if (this.running !== run) return;
    this.running = undefined;
    if (triesAgain) {
      this.waiting.unshift(tick);
      this.runNextAt(this.node.clock.now().plus(RETRY_PAUSE));
      return;
    }
    // A failed run may be made up after a restart, unless some of its batches are out.
    if (this.progress?.sent.length) this.markDone(tick);
    this.runNext();
  }

  /** Tells whether the run is to be tried again. */
  private report(error: unknown): boolean {
    const isPatient = this.catchUp?.retriesUntil.isAfter(this.node.clock.now()) ?? false;
    const triesAgain = isPatient && error instanceof InfluxUnavailable;
    this.node.fail(new Error(`the query failed: ${messageOf(error)}${triesAgain ? '; trying again' : ''}`));
    return triesAgain;
  }

  private async sendBatches(tick: Time, signal: AbortSignal): Promise<void> {
    const sent = this.progress?.tick.since(tick) === 0 ? this.progress.sent : [];
    const sentBefore = new Set(sent.map(keyOf));
    this.progress = { tick, sent };
    for await (const batch of this.query.run(tick, this.node.service('influx'), signal)) {
      signal.throwIfAborted();
      if (sentBefore.size > 0 && sentBefore.has(keyOf(batch.series))) continue;
      sent.push(batch.series);
      this.send(batch);
    }
    this.node.counter(ANSWERED_QUERIES).value++;
    this.markDone(tick);
  }

  private markDone(tick: Time): void {
    this.lastDone = tick;
    this.progress = undefined;
  }
}

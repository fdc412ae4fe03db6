import type { CancelTimer, Clock } from '../clock.js';
import type { Duration } from '../model/duration.js';
import { addInts } from '../model/int.js';
import type { Time } from '../model/time.js';

interface NodeTimer {
  /** On the host's clock. */
  time: Time;
  /** It is on the uptime clock. */
  readonly isWait: boolean;
  readonly callback: () => void;
  cancel: CancelTimer | undefined;
}

/** The host's clock as one node sees it: its timers cannot throw, and run only while the task does. */
export class NodeClock implements Clock {
  /** Stands still while the server is down. */
  readonly uptime: Clock = {
    now: () => (this.downtime === 0 ? this.clock.now() : this.clock.now().minus(this.downtime)),
    at: (time, callback) => this.add(time.plus(this.downtime), true, callback),
  };
  private readonly pending = new Set<NodeTimer>();
  private downtime: Duration = 0;
  private isRunning = false;

  constructor(
    private readonly clock: Clock,
    private readonly onError: (error: unknown) => void,
  ) {}

  now(): Time {
    return this.clock.now();
  }

  at(time: Time, callback: () => void): CancelTimer {
    return this.add(time, false, callback);
  }

  start(): void {
    if (this.isRunning) return;
    this.isRunning = true;
    for (const timer of this.pending) this.arm(timer);
  }

  /** The timers wait for the next `start`. */
  pause(): void {
    this.isRunning = false;
    for (const timer of this.pending) timer.cancel?.();
  }

  stop(): void {
    this.pause();
    this.pending.clear();
  }

  /** The host's clock has jumped by `gap`, which is no part of any wait. */
  skip(gap: Duration): void {
    this.downtime = addInts(this.downtime, gap);
    for (const timer of this.pending) {
      if (!timer.isWait) continue;
      timer.time = timer.time.plus(gap);
      timer.cancel?.();
      if (this.isRunning) this.arm(timer);
    }
  }

  private add(time: Time, isWait: boolean, callback: () => void): CancelTimer {
    const timer: NodeTimer = { time, isWait, callback, cancel: undefined };
    this.pending.add(timer);
    if (this.isRunning) this.arm(timer);
    return () => {
      this.pending.delete(timer);
      timer.cancel?.();
    };
  }

  private arm(timer: NodeTimer): void {
    timer.cancel = this.clock.at(timer.time, () => {
      this.pending.delete(timer);
      try {
        timer.callback();
      } catch (error) {
        this.onError(error);
      }
    });
  }
}

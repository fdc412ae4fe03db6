import type { CancelTimer, Clock } from './clock.js';
import type { Duration } from './model/duration.js';
import { Time } from './model/time.js';
import { TimerQueue } from './timer-queue.js';

/** A clock that moves only when told to. Timers fire in order, each with the clock at its own time. */
export class VirtualClock implements Clock {
  private readonly timers = new TimerQueue();

  constructor(private time: Time = Time.EPOCH) {}

  now(): Time {
    return this.time;
  }

  at(time: Time, callback: () => void): CancelTimer {
    return this.timers.add(time, callback);
  }

  /** When the next timer is due. */
  get nextTime(): Time | undefined {
    return this.timers.nextTime();
  }

  /** Moves forward to `time`. An earlier time leaves the clock where it is. */
  advanceTo(time: Time): void {
    while (!this.stepTowards(time));
  }

  /** Fires one timer that is due by `time`. If there is none, it moves on to that time and gives true. */
  stepTowards(time: Time): boolean {
    const timer = this.timers.takeDue(time);
    const reached = timer?.time ?? time;
    if (reached.isAfter(this.time)) this.time = reached;
    timer?.callback?.();
    return timer === undefined;
  }

  /** Sets the time, forward or back. The timers that it passes fire at the next move, late. */
  jumpTo(time: Time): void {
    this.time = time;
  }

  advance(nanoseconds: Duration): void {
    this.advanceTo(this.time.plus(nanoseconds));
  }
}

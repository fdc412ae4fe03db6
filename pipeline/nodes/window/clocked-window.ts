import { z } from 'zod';
import type { Barrier } from '../../model/batch.js';
import type { Duration } from '../../model/duration.js';
import type { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import type { Time } from '../../model/time.js';
import type { Counter, GroupOperator, Saves } from '../../run/operator.js';
import type { Alarm, Alarms, Sleeper } from '../timed/alarms.js';
import { type TimeWindow, timeWindowState } from './time-window.js';

export const clockedWindowState = z.object({
  window: timeWindowState,
  untilOverdue: saved.int.optional(),
  closedEnd: saved.time.optional(),
});
type State = z.infer<typeof clockedWindowState>;

/** A window by time that also closes on the clock. It measures from arrival, as the data's times may be skewed. */
export class ClockedWindow implements GroupOperator, Saves<State>, Sleeper {
  private readonly alarm: Alarm;
  /** When the newest point arrived, plus the longest wait. Undefined once an empty window has been sent. */
  private overdue: Time | undefined = undefined;
  /** The end of the last window that the clock closed, until a point has reached it. */
  private closedEnd: Time | undefined = undefined;

  constructor(
    private readonly window: TimeWindow,
    private readonly maxWait: Duration,
    private readonly alarms: Alarms,
    private readonly late: Counter,
  ) {
    this.alarm = alarms.create(this);
  }

  get ownBytes(): number {
    return this.window.ownBytes;
  }

  get bytesPerPoint(): number {
    return this.window.bytesPerPoint;
  }

  get heldPoints(): number {
    return this.window.heldPoints;
  }

  point(point: Point): void {
    if (this.closedEnd) this.countIfMissed(point.time);
    const isResting = !this.overdue;
    // The silence that this point ends has had its empty window.
    if (isResting) this.window.skipTo(point.time);
    this.window.point(point);
    if (isResting || this.window.times?.newest.equals(point.time)) {
      this.overdue = this.alarms.clock.now().plus(this.maxWait);
    }
    this.planClosing();
  }

  barrier({ time }: Barrier): void {
    this.window.reach(time);
    this.planClosing();
  }

  wake(): void {
    const { times } = this.window;
    this.closedEnd = times?.end;
    if (times) this.window.reach(times.end);
    this.planClosing();
  }

  release(): void {
    this.alarm.release();
  }

  save(): State {
    return {
      window: this.window.save(),
      untilOverdue: this.overdue?.since(this.alarms.clock.now()),
      closedEnd: this.closedEnd,
    };
  }

  saveInParts(size: number): State[] {
    const whole = this.save();
    return this.window.saveInParts(size).map((window) => ({ ...whole, window }));
  }

  restore({ window, untilOverdue, closedEnd }: State): void {
    this.closedEnd = closedEnd;
    this.window.restore(window);
    this.overdue = untilOverdue === undefined ? undefined : this.alarms.clock.now().plus(untilOverdue);
    this.planClosing();
  }

  /** The window itself counts the points that are older than its newest. */
  private countIfMissed(time: Time): void {
    if (!this.closedEnd?.isAfter(time)) this.closedEnd = undefined;
    else if (!this.window.times?.newest.isAfter(time)) this.late.value++;
  }

  private planClosing(): void {
    const { times, isEmpty } = this.window;
    if (isEmpty) this.overdue = undefined;
    this.alarm.set(times && this.overdue?.plus(times.end.since(times.newest)), this.overdue);
  }
}

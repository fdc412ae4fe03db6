import type { CancelTimer, Clock } from '../../pipeline/clock.js';
import { SECOND } from '../../pipeline/model/duration.js';
import type { Time } from '../../pipeline/model/time.js';
import { VirtualClock } from '../../pipeline/virtual-clock.js';
import { Slices } from '../slices.js';

/** A timer this late, or a step back this long, means that the machine slept or its time was set. */
const SHORTEST_JUMP = 10 * SECOND;
const PAUSE_WHILE_CUT_OFF = SECOND;

interface Waking {
  readonly time: Time;
  readonly cancel: CancelTimer;
}

/**
 * The live tasks' clock. It follows the wall clock, but stands at an entry's arrival while that is handled,
 * and at a timer's own time while that fires. So the journal alone says what the tasks saw, and in which order.
 */
export class TaskClock implements Clock {
  /** No write can be taken, so the time that passes is downtime. */
  isCutOff = false;
  /** The milliseconds spent on timers so far. */
  busyMs = 0;
  private readonly virtual: VirtualClock;
  /** It begins held, for the recovery. */
  private holds = 1;
  private waking: Waking | undefined;

  constructor(
    private readonly wall: Clock,
    private readonly onGap: () => void,
  ) {
    this.virtual = new VirtualClock(wall.now());
  }

  /** The wall clock has moved in a way that the tasks must not take for time without points. */
  get hasGap(): boolean {
    const now = this.wall.now();
    const isLate = this.waking !== undefined && now.since(this.waking.time) > SHORTEST_JUMP;
    return this.isCutOff || isLate || this.virtual.now().since(now) > SHORTEST_JUMP;
  }

  now(): Time {
    if (this.holds === 0 && !this.isCutOff) this.followWall();
    return this.virtual.now();
  }

  at(time: Time, callback: () => void): CancelTimer {
    const cancel = this.virtual.at(time, callback);
    if (this.holds === 0) this.planWaking();
    return cancel;
  }

  /** Until `release`, it moves only when told to. */
  hold(): void {
    this.holds++;
  }

  release(): void {
    if (--this.holds === 0) this.planWaking();
  }

  /** Fires the timers up to `time`. */
  async reach(time: Time): Promise<void> {
    const slices = new Slices();
    while (!this.fire(time, slices)) await slices.rest();
  }

  jumpTo(time: Time): void {
    this.virtual.jumpTo(time);
    this.cancelWaking();
  }

  private followWall(): void {
    const now = this.wall.now();
    const { nextTime } = this.virtual;
    const time = nextTime?.isBefore(now) ? nextTime : now;
    if (time.isAfter(this.virtual.now())) this.virtual.jumpTo(time);
  }

  /** False if the slice ended first. */
  private fire(until: Time, slices: Slices): boolean {
    const start = performance.now();
    let isDone = this.virtual.stepTowards(until);
    if (isDone) return true;
    while (!isDone && !slices.isOver) isDone = this.virtual.stepTowards(until);
    this.busyMs += performance.now() - start;
    return isDone;
  }

  private planWaking(): void {
    const { nextTime } = this.virtual;
    if (!nextTime || this.waking?.time.isAfter(nextTime) === false) return;
    const soonest = this.wall.now().plus(this.isCutOff ? PAUSE_WHILE_CUT_OFF : 0);
    const time = nextTime.isBefore(soonest) ? soonest : nextTime;
    if (this.waking?.time.isAfter(time) === false) return;
    this.cancelWaking();
    const cancelTimer = this.wall.at(time, () => this.wake());
    // What is due already need not wait for the wall clock to move.
    const soon = time.isAfter(this.wall.now()) ? undefined : setImmediate(() => this.wake());
    const cancel = (): void => {
      cancelTimer();
      clearImmediate(soon);
    };
    this.waking = { time, cancel };
  }

  private cancelWaking(): void {
    this.waking?.cancel();
    this.waking = undefined;
  }

  private wake(): void {
    if (this.hasGap) this.onGap();
    this.cancelWaking();
    if (this.holds > 0) return;
    this.hold();
    this.fire(this.wall.now(), new Slices());
    this.release();
  }
}

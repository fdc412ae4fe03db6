import type { CancelTimer, Clock } from '../../clock.js';
import type { Duration } from '../../model/duration.js';
import type { Time } from '../../model/time.js';

export interface Sleeper {
  wake(due: Time): void;
}

/** One node's alarms. Those due together ring in the order of their making, which a restore keeps. */
export class Alarms {
  private made = 0;
  private due: Alarm[] = [];

  constructor(readonly clock: Clock) {}

  create(sleeper: Sleeper): Alarm {
    return new Alarm(this, sleeper, this.made++);
  }

  /** A timer set now comes after all the others of that time. */
  ringInTurn(alarm: Alarm, time: Time): void {
    if (this.due.length === 0) this.clock.at(time, () => this.ringDue());
    this.due.push(alarm);
  }

  private ringDue(): void {
    const alarms = this.due.sort((a, b) => a.order - b.order);
    this.due = [];
    for (const alarm of alarms) alarm.ringIfDue();
  }
}

/** A group's deadline. It may move with every point: its timer stays, and is set again when it fires early. */
export class Alarm {
  private time: Time | undefined = undefined;
  private timerTime: Time | undefined = undefined;
  private cancelTimer: CancelTimer | undefined = undefined;

  constructor(
    private readonly alarms: Alarms,
    private readonly sleeper: Sleeper,
    readonly order: number,
  ) {}

  /** How long is left. Saving this instead of the deadline keeps downtime from counting as waiting. */
  get remaining(): Duration {
    return this.time?.since(this.alarms.clock.now()) ?? 0;
  }

  /** Undefined silences it. If later calls may bring the time forward, `earliest` says how far. */
  set(time: Time | undefined, earliest: Time | undefined = time): void {
    this.time = time;
    if (time && (!this.timerTime || time.isBefore(this.timerTime))) this.startTimer(earliest ?? time);
  }

  setIn(wait: Duration): void {
    this.set(this.alarms.clock.now().plus(wait));
  }

  release(): void {
    this.time = undefined;
    this.timerTime = undefined;
    this.cancelTimer?.();
  }

  ringIfDue(): void {
    const { time } = this;
    if (!time || time.isAfter(this.alarms.clock.now())) {
      this.set(time);
      return;
    }
    this.time = undefined;
    this.sleeper.wake(time);
  }

  private startTimer(at: Time): void {
    this.cancelTimer?.();
    this.timerTime = at;
    this.cancelTimer = this.alarms.clock.at(at, () => {
      this.timerTime = undefined;
      this.cancelTimer = undefined;
      if (this.time && !this.time.isAfter(at)) this.alarms.ringInTurn(this, at);
      else this.set(this.time);
    });
  }
}

import type { Duration } from './model/duration.js';
import { remainderOfInts } from './model/int.js';
import type { Time } from './model/time.js';

export type CancelTimer = () => void;

/** The engine's only source of time: the wall clock in a server, a virtual one in tests and replays. */
export interface Clock {
  now(): Time;
  /** Calls back once, as soon as the clock has reached `time`, and never from within this call. */
  at(time: Time, callback: () => void): CancelTimer;
}

/** Calls back at `first` and then every `interval`. Ticks that the clock has passed are left out. */
export function repeat(
  clock: Clock,
  first: Time,
  interval: Duration,
  callback: (tick: Time) => void,
): CancelTimer {
  let cancel: CancelTimer;
  const plan = (tick: Time): void => {
    cancel = clock.at(tick, () => {
      plan(nextTick(tick, interval, clock.now()));
      callback(tick);
    });
  };
  plan(first);
  return () => cancel();
}

/** Of the ticks that follow `tick`, the first that is still to come. */
export function nextTick(tick: Time, interval: Duration, now: Time): Time {
  return now.minus(remainderOfInts(now.since(tick), interval)).plus(interval);
}

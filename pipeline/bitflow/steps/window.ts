import type { Duration } from '../../model/duration.js';
import type { Time } from '../../model/time.js';
import { Queue } from '../../queue.js';

/** Zero means unlimited. */
export interface WindowLimits {
  readonly size: number;
  readonly duration: Duration;
}

export type Combine = (older: number, newer: number) => number;

/**
 * Combines the values of a sliding window in constant time for each. Nothing is ever subtracted, so a NaN or a
 * huge value leaves no trace once it is out of the window.
 */
export class SlidingWindow {
  count = 0;
  /** For the older values, the oldest on top: each combined with all the newer ones here. */
  private readonly older: number[] = [];
  private readonly newer: number[] = [];
  private newerCombined = 0;
  private readonly times = new Queue<Time>();
  private readonly isLimited: boolean;

  constructor(
    private readonly combine: Combine,
    private readonly limits: WindowLimits,
  ) {
    this.isLimited = limits.size > 0 || limits.duration > 0;
  }

  /** Of no use if the window is empty. */
  get combined(): number {
    const { older } = this;
    if (older.length === 0) return this.newerCombined;
    const top = older[older.length - 1] as number;
    return this.count > older.length ? this.combine(top, this.newerCombined) : top;
  }

  /** Ages are measured from `now`. */
  add(value: number, time: Time, now: Time): void {
    const { size, duration } = this.limits;
    this.newerCombined = this.count > this.older.length ? this.combine(this.newerCombined, value) : value;
    this.count++;
    if (this.isLimited) this.newer.push(value);
    if (duration > 0) this.times.push(time);
    if (size > 0 && this.count > size) this.dropOldest();
    for (let oldest = this.times.at(0); oldest; oldest = this.times.at(0)) {
      const age = now.since(oldest);
      if (age >= 0 && age < duration) break;
      this.dropOldest();
    }
  }

  private dropOldest(): void {
    const { older, newer } = this;
    if (older.length === 0) {
      let combined = newer.pop() as number;
      while (newer.length > 0) {
        older.push(combined);
        combined = this.combine(newer.pop() as number, combined);
      }
    } else older.pop();
    this.times.shift();
    this.count--;
  }
}

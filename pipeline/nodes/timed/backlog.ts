import { z } from 'zod';
import type { Duration } from '../../model/duration.js';
import { saved } from '../../model/saved.js';
import type { Time } from '../../model/time.js';
import { Queue } from '../../queue.js';
import type { NodeContext } from '../../run/operator.js';

interface Held<Item> {
  readonly time: Time;
  readonly item: Item;
  /** When it stops waiting, on the clock. */
  readonly deadline: Time | undefined;
}

/** Items that wait in order of time, and those of one time in order of arrival. */
export class Backlog<Item> extends Queue<Held<Item>> {
  get oldestTime(): Time | undefined {
    return this.at(0)?.time;
  }

  /** The earliest deadline, which is that of the oldest item. */
  get deadline(): Time | undefined {
    return this.at(0)?.deadline;
  }

  get newestTime(): Time | undefined {
    return this.size > 0 ? this.at(this.size - 1)?.time : undefined;
  }

  hold(time: Time, item: Item, deadline: Time | undefined): void {
    const index = this.newestTime?.isAfter(time) ? this.countUpTo(time) : this.size;
    // A late item holds up the ones behind it, so it may not wait longer than they do.
    this.insert(index, { time, item, deadline: this.at(index)?.deadline ?? deadline });
  }

  isOverdue(now: Time): boolean {
    return this.deadline !== undefined && !this.deadline.isAfter(now);
  }

  countAt(time: Time): number {
    const { newestTime } = this;
    return !newestTime || newestTime.isBefore(time) ? 0 : this.countUpTo(time) - this.countBefore(time);
  }

  countBefore(time: Time): number {
    return this.partitionPoint((held) => held.time.isBefore(time));
  }

  /** Deadlines are saved as what is left of them, so that downtime does not count as waiting. */
  save(now: Time): SavedHeld<Item>[] {
    return this.toArray().map(({ time, item, deadline }) => ({ time, item, wait: deadline?.since(now) }));
  }

  restore(entries: readonly SavedHeld<Item>[], now: Time): void {
    for (const { time, item, wait } of entries) {
      this.push({ time, item, deadline: wait === undefined ? undefined : now.plus(wait) });
    }
  }

  private countUpTo(time: Time): number {
    return this.partitionPoint((held) => !held.time.isAfter(time));
  }
}

/** What a node reports when it lets messages go because too many wait. */
export function starvation({ limits }: NodeContext): Error {
  return new Error(
    `more than ${limits.waiting} points or batches wait for a silent parent, so the oldest wait no longer; see max-waiting in [groups]`,
  );
}

export interface SavedHeld<Item> {
  readonly time: Time;
  readonly item: Item;
  readonly wait?: Duration | undefined;
}

export function savedBacklog<Item>(item: z.ZodType<Item>): z.ZodType<SavedHeld<Item>[]> {
  return z.array(z.object({ time: saved.time, item, wait: saved.int.optional() }));
}

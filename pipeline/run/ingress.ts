import type { Time } from '../model/time.js';

/** Past this many measurements, the one that has been quiet longest is forgotten. */
export const MOST_COUNTED_MEASUREMENTS = 10_000;

/** Where a point was written to. */
export interface Destination {
  readonly database: string;
  readonly retentionPolicy: string;
  readonly name: string;
}

export interface IngressCount extends Destination {
  readonly points: number;
  /** When the latest were counted, which a server with tasks does every few seconds. */
  readonly lastAt: Time;
  /** Whether a task that runs now reads this database, policy and measurement. */
  readonly isRead: boolean;
}

/** How many points each measurement has had. */
export class IngressCounts {
  private readonly counts = new Map<string, Omit<IngressCount, 'isRead'>>();

  add(key: string, destination: Destination, points: number, lastAt: Time): void {
    const earlier = this.counts.get(key)?.points ?? 0;
    // Setting it anew keeps the keys in the order of their last use.
    this.counts.delete(key);
    this.counts.set(key, { ...destination, points: earlier + points, lastAt });
  }

  trim(): void {
    for (const key of this.counts.keys()) {
      if (this.counts.size <= MOST_COUNTED_MEASUREMENTS) return;
      this.counts.delete(key);
    }
  }

  list(isRead: (destination: Destination) => boolean): IngressCount[] {
    return [...this.counts.values()].map((count) => ({ ...count, isRead: isRead(count) }));
  }
}

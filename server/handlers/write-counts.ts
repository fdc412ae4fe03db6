import type { Statistic } from '../operations/statistic.js';

/** Past this many, the one that was first counted is forgotten. */
const MOST_DESTINATIONS = 1000;

type Outcome = 'write_messages' | 'write_errors';

/** The outcomes of tries, for the handlers that declare `countedBy`. */
export class WriteCounts {
  private readonly counts = new Map<string, Statistic & { values: Record<Outcome, number> }>();

  add(name: string, tags: Statistic['tags'], outcome: Outcome): void {
    const key = JSON.stringify([name, tags]);
    const count = this.counts.get(key) ?? { name, tags, values: { write_messages: 0, write_errors: 0 } };
    count.values[outcome]++;
    this.counts.set(key, count);
    const [first = key] = this.counts.keys();
    if (this.counts.size > MOST_DESTINATIONS) this.counts.delete(first);
  }

  statistics(): Statistic[] {
    return [...this.counts.values()];
  }
}

import type { Clock } from '../../pipeline/clock.js';
import { extended } from '../../pipeline/extended.js';
import { type Delivery, type HistoryEntry, historyTable, numberKey } from '../../store/alert-tables.js';
import { put, remove } from '../../store/store.js';
import type { WriteBehind } from '../../store/write-behind.js';
import type { OutgoingEvent } from '../handlers/define.js';
import { globMatcher } from '../ids.js';

export type { HistoryEntry };

type DeliveryStatus = HistoryEntry['deliveries'][number]['status'];
export type Outcome = NonNullable<HistoryEntry['heldBack']> | DeliveryStatus | 'unhandled';

/** Globs, and a page. */
export interface HistoryQuery {
  readonly topic?: string | undefined;
  readonly id?: string | undefined;
  readonly task?: string | undefined;
  readonly offset: number;
  readonly limit: number;
}

const LONGEST_MESSAGE = 1000;
const WORST_FIRST: readonly DeliveryStatus[] = ['failed', 'pending', 'delivered', 'disabled'];

/** What became of an event, in one word. */
export function outcomeOf({ heldBack, deliveries }: HistoryEntry): Outcome {
  return (
    heldBack ??
    WORST_FIRST.find((wanted) => deliveries.some(({ status }) => status === wanted)) ??
    'unhandled'
  );
}

/** The latest changes of level, and what became of each. */
export class History {
  private readonly entries = new Map<number, HistoryEntry>();
  private oldest = 1;
  private newest = 0;

  constructor(
    private readonly writes: WriteBehind,
    private readonly capacity: number,
    private readonly clock: Clock,
  ) {}

  async load(): Promise<void> {
    for await (const [key, entry] of this.writes.store.entries(historyTable)) {
      this.newest = Number(key);
      if (this.entries.size === 0) this.oldest = this.newest;
      this.entries.set(this.newest, entry);
    }
  }

  /** Gives the entry's number. */
  add(event: OutgoingEvent, note = '', heldBack?: HistoryEntry['heldBack']): number {
    const { key, topic, id, taskName, time, level, previousLevel } = event;
    // A copy, since a slice would keep the whole message in memory.
    const message = Buffer.from(event.message.slice(0, LONGEST_MESSAGE)).toString();
    const facts = { key, topic, id, taskName, time, level, previousLevel, message };
    this.save(
      ++this.newest,
      extended(facts, { recordedAt: this.clock.now(), heldBack, note, deliveries: [] }),
    );
    while (this.entries.size > this.capacity) {
      this.entries.delete(this.oldest);
      this.writes.add(remove(historyTable, numberKey(this.oldest++)));
    }
    return this.newest;
  }

  /** Notes how an event's delivery to one handler stands. */
  settle(
    { historyEntry, handler }: Pick<Delivery, 'historyEntry' | 'handler'>,
    status: DeliveryStatus,
  ): void {
    const entry = historyEntry === undefined ? undefined : this.entries.get(historyEntry);
    if (!entry || historyEntry === undefined) return;
    const index = entry.deliveries.findIndex((delivery) => delivery.handler === handler);
    const deliveries = entry.deliveries.toSpliced(index < 0 ? entry.deliveries.length : index, 1, {
      handler,
      status,
    });
    this.save(historyEntry, { ...entry, deliveries });
  }

  /** Newest first. */
  list({ topic, id, task, offset, limit }: HistoryQuery): HistoryEntry[] {
    const [isTopic, isId, isTask] = [globMatcher(topic), globMatcher(id), globMatcher(task)];
    const matching = [...this.entries.values()].filter(
      (entry) => isTopic(entry.topic) && isId(entry.id) && isTask(entry.taskName),
    );
    return matching.reverse().slice(offset, offset + limit);
  }

  /** The latest entry of each of these alerts, if it is still kept. */
  latestOf(alerts: readonly Pick<HistoryEntry, 'topic' | 'id'>[]): (HistoryEntry | undefined)[] {
    const byId = new Map(alerts.map(({ id }) => [id, new Map<string, HistoryEntry>()]));
    for (const entry of this.entries.values()) byId.get(entry.id)?.set(entry.topic, entry);
    return alerts.map(({ topic, id }) => byId.get(id)?.get(topic));
  }

  private save(number: number, entry: HistoryEntry): void {
    this.entries.set(number, entry);
    this.writes.add(put(historyTable, numberKey(number), entry));
  }
}

import type { AlertState } from '../../pipeline/alert/event.js';
import type { AlertChannel, AlertService, AlertSource } from '../../pipeline/alert/service.js';
import type { Clock } from '../../pipeline/clock.js';
import type { Time } from '../../pipeline/model/time.js';
import { numberKey } from '../../store/alert-tables.js';
import type { CheckpointHead } from '../../store/journal/checkpoint.js';
import { type RaisedEvent, type RaisedRecord, raisedTable } from '../../store/raised-table.js';
import { put, remove } from '../../store/store.js';
import type { WriteBehind } from '../../store/write-behind.js';
import type { Channels } from './channels.js';
import { ExpectedEvents } from './expected-events.js';

type Origin = Pick<RaisedEvent, 'run' | 'node' | 'topics'>;
type Cut = Pick<CheckpointHead, 'raisedFrom' | 'expected'>;

/**
 * Notes each event since the last checkpoint, in the same commit as its deliveries. A recovery raises them all
 * again, and those that are noted go no further.
 */
export class RaisedEvents {
  private readonly expected = new ExpectedEvents();
  private readonly sources = new Map<Origin, AlertSource>();
  /** The numbers of the first record that is stored, and of the next to come. */
  private oldest = 1;
  private next = 1;
  private open: RaisedRecord | undefined;

  constructor(
    private readonly channels: Channels,
    private readonly writes: WriteBehind,
    private readonly clock: Clock,
    /** Without a journal, nothing is raised again. */
    private readonly isNoting: boolean,
  ) {}

  /** Gives the latest time at which an event was raised after the checkpoint. */
  async load(checkpoint: Cut | undefined): Promise<Time | undefined> {
    let reached: Time | undefined;
    let first: number | undefined;
    this.next = checkpoint?.raisedFrom ?? 1;
    for (const event of checkpoint?.expected ?? []) this.expected.add(event);
    for await (const [key, record] of this.writes.store.entries(raisedTable)) {
      first ??= Number(key);
      this.next = Math.max(this.next, Number(key) + 1);
      if (!checkpoint || Number(key) < checkpoint.raisedFrom) continue;
      for (const event of record.events) this.expected.add(event);
      reached = record.reached;
    }
    this.oldest = first ?? this.next;
    return reached;
  }

  /** The way to the topics for one run of a task. */
  serviceFor(run: string): AlertService {
    return { serverInfo: this.channels.serverInfo, open: (source) => this.openChannel(run, source) };
  }

  /** For a checkpoint: what follows is not covered by it. */
  cut(): Cut {
    this.closeRecord();
    return { raisedFrom: this.next, expected: this.expected.list() };
  }

  /** That checkpoint is on disk. */
  forgetBefore({ raisedFrom }: Cut): void {
    for (; this.oldest < raisedFrom; this.oldest++)
      this.writes.add(remove(raisedTable, numberKey(this.oldest)));
  }

  /** Events that have not come again never will, so their nodes may be at another level than their topics. */
  stopExpecting(isGivenUp: (run: string) => boolean): void {
    const missed = this.expected.remove(({ run }) => isGivenUp(run));
    if (missed.length === 0) return;
    for (const [{ run, node }, source] of this.sources) {
      const own = missed.filter((event) => event.run === run && event.node === node);
      if (own.length > 0) source.doubt?.(new Set(own.map(({ group }) => group)));
    }
  }

  private openChannel(run: string, source: AlertSource): AlertChannel {
    const channel = this.channels.open(source);
    if (channel.topics.length === 0) return channel;
    const origin = { run, node: source.node, topics: channel.topics };
    this.sources.set(origin, source);
    return {
      ...channel,
      openAlert: (id) => this.openAlert(origin, channel, id),
      collect: (event) => {
        if (this.isNew(entryOf('collected', origin, event))) channel.collect(event);
      },
      noteInhibited: (event, previousLevel) => {
        if (this.isNew(entryOf('inhibited', origin, event))) channel.noteInhibited?.(event, previousLevel);
      },
      close: () => {
        this.sources.delete(origin);
        channel.close();
      },
    };
  }

  /** In a recovery the topics are ahead of the node, which must get the answer that it got the first time. */
  private openAlert(origin: Origin, channel: AlertChannel, id: () => string): AlertState | undefined {
    if (!this.expected.isEmpty) {
      const resumed = this.expected.take({ ...origin, kind: 'resumed', id: id() });
      if (resumed) return { ...resumed, message: '', details: '' };
      if (this.expected.concerns(origin.topics, id())) return undefined;
    }
    const state = channel.openAlert(id);
    if (state) this.note(entryOf('resumed', origin, { ...state, group: '' }));
    return state;
  }

  private isNew(event: RaisedEvent): boolean {
    if (!this.expected.isEmpty && this.expected.take(event)) return false;
    this.note(event);
    return true;
  }

  private note(event: RaisedEvent): void {
    if (!this.isNoting) return;
    const reached = this.clock.now();
    if (!this.open) queueMicrotask(() => this.closeRecord());
    this.open ??= { reached, events: [] };
    this.open.reached = reached;
    this.open.events.push(event);
    this.writes.add(put(raisedTable, numberKey(this.next), this.open));
  }

  private closeRecord(): void {
    if (this.open) this.next++;
    this.open = undefined;
  }
}

function entryOf(
  kind: RaisedEvent['kind'],
  origin: Origin,
  event: AlertState & { group: string },
): RaisedEvent {
  const { id, group, time, duration, level } = event;
  return { kind, ...origin, id, group, time, duration, level };
}

import { numberKey } from '../../../store/alert-tables.js';
import { type NotedEvent, notedEventsTable } from '../../../store/cluster-tables.js';
import type { RaisedEvent } from '../../../store/raised-table.js';
import { put, remove } from '../../../store/store.js';
import type { WriteBehind } from '../../../store/write-behind.js';

/** One run's events, by their numbers, and those numbers by what makes two events the same. */
interface OfRun {
  readonly byNumber: Map<number, NotedEvent>;
  /** Only those of earlier owners than `fence`. */
  expected: { readonly fence: number; readonly numbers: Map<string, number[]> } | undefined;
}

/** The events that no checkpoint covers. A run's next owner raises them again, and then they go no further. */
export class NotedEvents {
  private readonly runs = new Map<string, OfRun>();
  private last = 0;

  constructor(private readonly writes: WriteBehind) {}

  async load(isKnown: (run: string) => boolean): Promise<void> {
    for await (const [key, noted] of this.writes.store.entries(notedEventsTable)) {
      this.last = Number(key);
      if (isKnown(noted.event.run)) this.of(noted.event.run).byNumber.set(this.last, noted);
      else this.writes.add(remove(notedEventsTable, key));
    }
  }

  /** Notes the event, and gives false if an earlier owner has raised it. */
  admit(noted: NotedEvent): boolean {
    const ofRun = this.of(noted.event.run);
    const earlier = this.expectedUnder(ofRun, noted.fence).get(identityOf(noted.event))?.shift();
    const number = earlier ?? ++this.last;
    ofRun.byNumber.set(number, noted);
    this.writes.add(put(notedEventsTable, numberKey(number), noted));
    return earlier === undefined;
  }

  /** Gives the events that it has let go of. */
  forget(run: string, isOver: (noted: NotedEvent) => boolean): RaisedEvent[] {
    const ofRun = this.runs.get(run);
    if (!ofRun) return [];
    const over = [...ofRun.byNumber].filter(([, noted]) => isOver(noted));
    for (const [number] of over) {
      ofRun.byNumber.delete(number);
      this.writes.add(remove(notedEventsTable, numberKey(number)));
    }
    ofRun.expected = undefined;
    if (ofRun.byNumber.size === 0) this.runs.delete(run);
    return over.map(([, { event }]) => event);
  }

  private of(run: string): OfRun {
    const ofRun = this.runs.get(run) ?? { byNumber: new Map(), expected: undefined };
    this.runs.set(run, ofRun);
    return ofRun;
  }

  private expectedUnder(ofRun: OfRun, fence: number): Map<string, number[]> {
    if (ofRun.expected?.fence === fence) return ofRun.expected.numbers;
    const numbers = new Map<string, number[]>();
    for (const [number, noted] of ofRun.byNumber) {
      if (noted.fence === fence) continue;
      const alike = numbers.get(identityOf(noted.event)) ?? [];
      alike.push(number);
      numbers.set(identityOf(noted.event), alike);
    }
    ofRun.expected = { fence, numbers };
    return numbers;
  }
}

/** The message is no part of it: a query that is run again may find a point more. */
function identityOf({ kind, node, id, time, level }: RaisedEvent): string {
  return JSON.stringify([kind, node, id, time, level]);
}

import type { RaisedEvent } from '../../store/raised-table.js';

type Identity = Pick<RaisedEvent, 'kind' | 'run' | 'node' | 'id'> &
  Partial<Pick<RaisedEvent, 'time' | 'level'>>;

/** The events from before a crash that the recovery has yet to raise again. */
export class ExpectedEvents {
  /** Several points may give the same event. */
  private readonly byIdentity = new Map<string, RaisedEvent[]>();
  private readonly countsByAlert = new Map<string, number>();

  get isEmpty(): boolean {
    return this.byIdentity.size === 0;
  }

  add(event: RaisedEvent): void {
    const key = keyOf(event);
    const alike = this.byIdentity.get(key) ?? [];
    alike.push(event);
    this.byIdentity.set(key, alike);
    this.count(event, 1);
  }

  take(identity: Identity): RaisedEvent | undefined {
    const key = keyOf(identity);
    const alike = this.byIdentity.get(key);
    const event = alike?.shift();
    if (alike?.length === 0) this.byIdentity.delete(key);
    if (event) this.count(event, -1);
    return event;
  }

  /** Whether one of these topics has had an event of this id that is still expected. */
  concerns(topics: readonly string[], id: string): boolean {
    return topics.some((topic) => this.countsByAlert.has(JSON.stringify([topic, id])));
  }

  list(): RaisedEvent[] {
    return [...this.byIdentity.values()].flat();
  }

  remove(test: (event: RaisedEvent) => boolean): RaisedEvent[] {
    return this.list().filter((event) => test(event) && this.take(event));
  }

  private count({ kind, topics, id }: RaisedEvent, change: number): void {
    if (kind !== 'collected') return;
    for (const topic of topics) {
      const key = JSON.stringify([topic, id]);
      const count = (this.countsByAlert.get(key) ?? 0) + change;
      if (count > 0) this.countsByAlert.set(key, count);
      else this.countsByAlert.delete(key);
    }
  }
}

/** The message is no part of it: a query that is run again may find a point more. */
function keyOf({ kind, run, node, id, time, level }: Identity): string {
  return JSON.stringify([kind, run, node, id, kind === 'resumed' ? 0 : [time, level]]);
}

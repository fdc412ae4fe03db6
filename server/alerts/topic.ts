import type { AlertState } from '../../pipeline/alert/event.js';
import { type Level, levelOf, OK, rankOf } from '../../pipeline/alert/level.js';
import type { OpenAlert } from '../../store/alert-tables.js';
import type { OutgoingEvent } from '../handlers/define.js';

/** Something that hangs on a topic: a handler of a script, or one defined through the API. */
export interface Subscriber {
  /** `historyEntry` is the event's number in the history, if it is a change of level. */
  receive(event: OutgoingEvent, historyEntry: number | undefined): void;
}

/** Begins the topics of live tasks, as a replay's id begins those of its copy. */
export const LIVE = 'main';

/** The topic of an alert node's own handlers. */
export function anonymousTopic(task: string, node: string, owner: string = LIVE): string {
  return `${owner}:${task}:${node}`;
}

export function isAnonymous(topic: string): boolean {
  return /^main:[^:]+:[^:]+$/.test(topic);
}

/** A topic remembers at least so many of its latest recoveries, and at most twice as many. */
export const RECOVERIES_KEPT = 5000;

/** The latest state of each alert id, and who is told of changes. */
export class Topic {
  collected = 0;
  readonly open = new Map<string, OpenAlert>();
  readonly recovered = new Map<string, AlertState>();
  readonly subscribers = new Set<Subscriber>();
  /** False until its first event or handler, and again after it is deleted. */
  exists = false;

  constructor(readonly id: string) {}

  /** An anonymous topic rests while its task is not running. */
  get isListed(): boolean {
    return this.exists && (this.subscribers.size > 0 || !isAnonymous(this.id));
  }

  get level(): Level {
    let highest = OK;
    for (const { event } of this.open.values()) highest = Math.max(highest, rankOf(event.level));
    return levelOf(highest);
  }

  noteRecovery(state: AlertState): void {
    // Setting it anew keeps the ids in the order of their last recovery.
    this.recovered.delete(state.id);
    this.recovered.set(state.id, state);
    if (this.recovered.size <= 2 * RECOVERIES_KEPT) return;
    for (const id of [...this.recovered.keys()].slice(0, -RECOVERIES_KEPT)) this.recovered.delete(id);
  }

  stateOf(id: string): AlertState | undefined {
    return this.open.get(id)?.event ?? this.recovered.get(id);
  }

  states(): AlertState[] {
    return [...[...this.open.values()].map(({ event }) => event), ...this.recovered.values()];
  }
}

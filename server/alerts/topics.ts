import type { AlertEvent, AlertState } from '../../pipeline/alert/event.js';
import { type Level, rankOf } from '../../pipeline/alert/level.js';
import type { Clock } from '../../pipeline/clock.js';
import { extended } from '../../pipeline/extended.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import { type OpenAlert, openAlertsTable } from '../../store/alert-tables.js';
import { put, remove } from '../../store/store.js';
import type { WriteBehind } from '../../store/write-behind.js';
import { NotFound, Refused } from '../errors.js';
import type { OutgoingEvent } from '../handlers/define.js';
import { select } from '../ids.js';
import { eventKey } from './event-key.js';
import type { History } from './history.js';
import type { Mutes } from './on-call/mutes.js';
import { type Subscriber, Topic } from './topic.js';

interface Dependencies {
  readonly writes: WriteBehind;
  readonly history: History;
  readonly mutes: Mutes;
  readonly clock: Clock;
  readonly isPersistent: boolean;
}

/** Collects events, keeps each alert's state, and decides whether the topic's handlers are told. */
export class Topics {
  private readonly topics = new Map<string, Topic>();

  constructor(private readonly parts: Dependencies) {}

  async load(): Promise<void> {
    const { writes, isPersistent } = this.parts;
    for await (const [key, alert] of writes.store.entries(openAlertsTable)) {
      if (isPersistent) this.reach(alert.event.topic).open.set(alert.event.id, alert);
      else writes.add(remove(openAlertsTable, key));
    }
  }

  list(pattern: string | undefined, minLevel: Level): Topic[] {
    return select(this.topics, { pattern }).filter(
      (topic) => topic.isListed && rankOf(topic.level) >= rankOf(minLevel),
    );
  }

  get(id: string): Topic {
    const topic = this.topics.get(id);
    if (topic?.isListed) return topic;
    const listed = this.list(undefined, 'OK').map((each) => each.id);
    throw new NotFound(`there is no topic ${id}${didYouMean(id, listed)}`);
  }

  /** Whether or not it is listed. */
  find(id: string): Topic | undefined {
    return this.topics.get(id);
  }

  hasOpenAlerts(topic: string): boolean {
    return Boolean(this.topics.get(topic)?.open.size);
  }

  openEventsOf(topic: string, task: string): AlertEvent[] {
    const open = [...(this.topics.get(topic)?.open.values() ?? [])];
    return open.map(({ event }) => event).filter(({ taskName }) => taskName === task);
  }

  /** The id's state in the first of these topics that knows it, unless that is OK. */
  openAlert(topics: readonly string[], id: string): AlertState | undefined {
    const state = topics.map((topic) => this.topics.get(topic)?.stateOf(id)).find(Boolean);
    return state?.level === 'OK' ? undefined : state;
  }

  /** Gives the way to unsubscribe. */
  subscribe(id: string, subscriber: Subscriber): () => void {
    const { subscribers } = this.reach(id);
    subscribers.add(subscriber);
    return () => subscribers.delete(subscriber);
  }

  /** Forgets the topic's events. Its handlers stay, and its next event brings it back. */
  delete(id: string): void {
    const topic = this.topics.get(id);
    if (!topic) return;
    for (const { event } of topic.open.values()) this.close(topic, event);
    topic.recovered.clear();
    topic.collected = 0;
    topic.exists = false;
    if (topic.subscribers.size === 0) this.topics.delete(id);
  }

  deleteWhere(test: (id: string) => boolean): void {
    for (const id of [...this.topics.keys()].filter(test)) this.delete(id);
  }

  collect(id: string, raised: AlertEvent & { readonly key?: string }): void {
    const topic = this.reach(id);
    const before = topic.open.get(raised.id);
    const event = extended(raised, {
      key: raised.key ?? eventKey(raised),
      topic: id,
      previousLevel: before?.event.level ?? 'OK',
    });
    topic.collected++;
    if (event.level === 'OK') this.recover(topic, event, before);
    else this.raise(topic, event, before);
  }

  /** An inhibited event reaches no topic; it only shows in the history. */
  noteInhibited(topic: string, event: AlertEvent, previousLevel: Level): void {
    this.parts.history.add(
      { ...event, key: eventKey(event), topic, previousLevel },
      `as category ${event.category}`,
      'inhibited',
    );
  }

  /** Without a comment, takes the acknowledgement back. */
  acknowledge(topicId: string, id: string, comment: string | undefined): void {
    const topic = this.get(topicId);
    const alert = topic.open.get(id);
    if (!topic.stateOf(id)) throw new NotFound(`the topic ${topicId} has no event ${id}`);
    if (!alert && comment !== undefined) throw new Refused(`${id} is OK, so there is nothing to acknowledge`);
    const acknowledgement = comment === undefined ? undefined : { comment, time: this.parts.clock.now() };
    if (!alert) return;
    const isDue = !acknowledgement && !alert.isMuted && alert.announced !== alert.event.level;
    this.keep(topic, { ...alert, acknowledgement, announced: isDue ? alert.event.level : alert.announced });
    if (isDue) this.remind(topic, alert);
  }

  /** Call this when silences begin or end. It announces the problems that have outlasted theirs. */
  reviewMutes(): void {
    for (const topic of this.topics.values()) {
      for (const alert of topic.open.values()) {
        const isMuted = this.parts.mutes.reasonFor(alert.event) !== undefined;
        if (isMuted === alert.isMuted) continue;
        const isDue = !isMuted && !alert.acknowledgement;
        this.keep(topic, { ...alert, isMuted, announced: isDue ? alert.event.level : alert.announced });
        if (isDue) this.remind(topic, alert);
      }
    }
  }

  /** What the handlers were last told of this event's alert. */
  lastAnnounced({ topic, id, time }: OutgoingEvent): Partial<AlertEvent> & Pick<AlertEvent, 'level'> {
    const alert = this.topics.get(topic)?.open.get(id);
    if (alert && alert.announced !== 'OK') return { ...alert.event, level: alert.announced };
    const recovery = this.topics.get(topic)?.recovered.get(id);
    return { level: 'OK', message: `${id} is OK`, details: '', time, data: [], ...recovery };
  }

  private raise(topic: Topic, event: OutgoingEvent, before: OpenAlert | undefined): void {
    const isChange = event.level !== event.previousLevel || isNewProblem(event, before);
    const mutedBy = this.parts.mutes.reasonFor(event);
    const acknowledgement = isChange ? undefined : before?.acknowledgement;
    const announced = before?.announced ?? 'OK';
    const isHeld = mutedBy !== undefined || acknowledgement !== undefined;
    this.keep(topic, {
      event,
      acknowledgement,
      isMuted: mutedBy !== undefined,
      announced: isHeld ? announced : event.level,
    });
    topic.recovered.delete(event.id);
    if (!isHeld) this.announce(topic, event, announced, event.level !== announced || isChange);
    else if (isChange) this.parts.history.add(event, mutedBy, 'silenced');
  }

  /** Nothing holds back a recovery, unless the handlers never heard of the problem or want none. */
  private recover(topic: Topic, event: OutgoingEvent, before: OpenAlert | undefined): void {
    const { id, message, details, time, duration, level } = event;
    if (before) this.close(topic, event);
    topic.noteRecovery({ id, message, details, time, duration, level });
    if (!event.recoverable) this.parts.history.add(event, 'the alert has noRecoveries', 'silenced');
    else if (before?.announced === 'OK')
      this.parts.history.add(event, 'the problem was never announced', 'silenced');
    else this.announce(topic, event, before?.announced ?? 'OK', before !== undefined);
  }

  private remind(topic: Topic, { event, announced }: OpenAlert): void {
    // A receiver that drops repeats must not take a reminder for one.
    const key = announced === event.level ? eventKey({ ...event, time: this.parts.clock.now() }) : event.key;
    this.announce(topic, { ...event, key }, announced, true, 'it outlasted its silence');
  }

  /** For handlers, the previous level is the last that they were told. */
  private announce(
    topic: Topic,
    event: OutgoingEvent,
    previousLevel: Level,
    isHistoric: boolean,
    note = '',
  ): void {
    const historyEntry = isHistoric ? this.parts.history.add(event, note) : undefined;
    const told = { ...event, previousLevel };
    for (const subscriber of topic.subscribers) subscriber.receive(told, historyEntry);
  }

  private keep(topic: Topic, alert: OpenAlert): void {
    topic.open.set(alert.event.id, alert);
    if (this.parts.isPersistent) this.parts.writes.add(put(openAlertsTable, keyOf(alert.event), alert));
  }

  private close(topic: Topic, event: OutgoingEvent): void {
    topic.open.delete(event.id);
    if (this.parts.isPersistent) this.parts.writes.add(remove(openAlertsTable, keyOf(event)));
  }

  private reach(id: string): Topic {
    const topic = this.topics.get(id) ?? new Topic(id);
    topic.exists = true;
    this.topics.set(id, topic);
    return topic;
  }
}

/** With `noRecoveries`, a topic never hears of an OK. Only a new beginning shows that there was one. */
function isNewProblem(event: OutgoingEvent, before: OpenAlert | undefined): boolean {
  if (event.recoverable || before?.event.group !== event.group) return false;
  return before.event.time.isBefore(event.time.minus(event.duration));
}

const keyOf = ({ topic, id }: OutgoingEvent): string => JSON.stringify([topic, id]);

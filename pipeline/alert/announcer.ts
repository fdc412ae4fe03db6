import type { Message } from '../model/batch.js';
import type { Duration } from '../model/duration.js';
import { Fields } from '../model/fields.js';
import { Names } from '../model/names.js';
import type { Group, Series } from '../model/series.js';
import type { Time } from '../model/time.js';
import { reportNonFinite } from '../nodes/outputs/non-finite.js';
import type { Counter, NodeContext } from '../run/operator.js';
import { annotator } from './annotate.js';
import type { AlertEvent, AlertState } from './event.js';
import type { Inhibitions, InhibitRule } from './inhibitions.js';
import type { Level } from './level.js';
import type { AlertChannel } from './service.js';
import type { AlertSettings } from './settings.js';
import { AlertTexts } from './texts.js';

type Origin = Pick<AlertEvent, 'recoverable' | 'name' | 'taskName' | 'category' | 'group' | 'tags'>;

/** The part of an alert node that its groups share: all that reaches outside the node. */
export class Announcer {
  readonly channel: AlertChannel;
  /** How long a level must last to be announced again: 0 for never, undefined for no time at all. */
  readonly repeatInterval: Duration | undefined;
  private readonly texts: AlertTexts;
  private readonly inhibitions: Inhibitions;
  private readonly inhibitRules: readonly InhibitRule[];
  private readonly annotate: (message: Message, event: AlertEvent) => Message;
  private readonly triggered: Readonly<Record<Level | 'any', Counter>>;
  private readonly inhibited: Counter;

  constructor(
    private readonly settings: AlertSettings,
    private readonly node: NodeContext,
    doubt: (groups: ReadonlySet<string>) => void,
  ) {
    const alerts = node.service('alerts');
    this.texts = new AlertTexts(settings, alerts.serverInfo, node);
    this.inhibitions = node.service('inhibitions');
    this.inhibitRules = settings.inhibit.map(({ category, tags }) => ({
      category,
      equalTags: Names.of(tags),
    }));
    this.annotate = annotator(settings);
    this.triggered = {
      any: node.counter('alerts_triggered'),
      OK: node.counter('oks_triggered'),
      INFO: node.counter('infos_triggered'),
      WARNING: node.counter('warns_triggered'),
      CRITICAL: node.counter('crits_triggered'),
    };
    this.inhibited = node.counter('alerts_inhibited');
    // Clients read this counter of Kapacitor's. It stays 0: no event is dropped here.
    node.counter('events_dropped');
    this.channel = alerts.open({
      task: node.taskId,
      node: node.name,
      topic: settings.topic,
      handlers: node.handlers,
      doubt,
    });
    this.repeatInterval =
      settings.stateChangesOnly?.interval ?? (this.channel.forcesChangesOnly ? 0 : undefined);
  }

  /** What the topics know of the alert that a series belongs to. */
  storedState(series: Series): AlertState | undefined {
    return this.channel.openAlert(() => this.texts.id(series));
  }

  /** The open alerts that this node would have raised, each with its series. */
  inherited(): { series: Series; state: AlertState }[] {
    return (this.channel.openEvents?.() ?? []).flatMap((state) => {
      const series = state.data[0]?.series;
      return series && this.texts.id(series) === state.id ? [{ series, state }] : [];
    });
  }

  /** Raises the event, and sends on the message that made it. False if the event was inhibited. */
  announce(
    message: Message,
    facts: Pick<AlertEvent, 'fields' | 'level' | 'time' | 'duration'>,
    previousLevel: Level,
  ): boolean {
    const { series } = message.retain();
    const event: AlertEvent = {
      data: [message],
      ...facts,
      ...this.texts.all(series, facts),
      ...this.originOf(series),
    };
    const isInhibited = this.inhibitions.inhibits(event.category, event.tags);
    if (isInhibited) {
      this.inhibited.value++;
      if (event.level !== previousLevel) this.channel.noteInhibited?.(event, previousLevel);
    } else {
      reportNonFinite(message, 'the event has it as null', this.node);
      this.collect(event);
    }
    this.node.send(this.annotate(message, event));
    return !isInhibited;
  }

  /**
   * Ends the open alert of a group that is forgotten. Nothing inhibits this, as no later event could make up
   * for it, and the script's message is not used, as it would say that all is well.
   */
  close(series: Series, leftOkAt: Time, reason: string): void {
    const id = this.texts.id(series);
    const now = this.node.clock.now();
    const time = now.isBefore(leftOkAt) ? leftOkAt : now;
    this.collect({
      id,
      message: `${id} is closed: its group was forgotten because ${reason}`,
      details: '',
      level: 'OK',
      time,
      duration: time.since(leftOkAt),
      fields: Fields.NONE,
      ...this.originOf(series),
      data: [],
    });
  }

  setInhibiting(group: Group, isInhibiting: boolean): void {
    for (const rule of this.inhibitRules) this.inhibitions.change(rule, group.tags, isInhibiting ? 1 : -1);
  }

  private collect(event: AlertEvent): void {
    this.triggered.any.value++;
    this.triggered[event.level].value++;
    this.channel.collect(event);
  }

  private originOf({ name, group, tags }: Series): Origin {
    const { noRecoveries, category } = this.settings;
    return { recoverable: !noRecoveries, name, taskName: this.node.taskId, category, group: group.id, tags };
  }
}

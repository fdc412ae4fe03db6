import type { Message } from '../model/batch.js';
import type { Duration } from '../model/duration.js';
import { Names } from '../model/names.js';
import type { Group, Series } from '../model/series.js';
import { reportNonFinite } from '../nodes/outputs/non-finite.js';
import type { Counter, NodeContext } from '../run/operator.js';
import { annotator } from './annotate.js';
import type { AlertEvent, AlertState } from './event.js';
import type { Inhibitions, InhibitRule } from './inhibitions.js';
import type { Level } from './level.js';
import type { AlertChannel } from './service.js';
import type { AlertSettings } from './settings.js';
import { AlertTexts } from './texts.js';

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

  /** Raises the event, and sends on the message that made it. */
  announce(
    message: Message,
    facts: Pick<AlertEvent, 'fields' | 'level' | 'time' | 'duration'>,
    previousLevel: Level,
  ): void {
    const { series } = message.retain();
    const event: AlertEvent = {
      ...facts,
      ...this.texts.all(series, facts),
      recoverable: !this.settings.noRecoveries,
      name: series.name,
      taskName: this.node.taskId,
      category: this.settings.category,
      group: series.group.id,
      tags: series.tags,
      data: [message],
    };
    if (this.inhibitions.inhibits(event.category, event.tags)) {
      this.inhibited.value++;
      if (event.level !== previousLevel) this.channel.noteInhibited?.(event, previousLevel);
    } else {
      this.triggered.any.value++;
      this.triggered[event.level].value++;
      reportNonFinite(message, 'the event has it as null', this.node);
      this.channel.collect(event);
    }
    this.node.send(this.annotate(message, event));
  }

  setInhibiting(group: Group, isInhibiting: boolean): void {
    for (const rule of this.inhibitRules) this.inhibitions.change(rule, group.tags, isInhibiting ? 1 : -1);
  }
}

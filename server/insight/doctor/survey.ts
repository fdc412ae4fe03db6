import type { IngressCount } from '../../../pipeline/run/ingress.js';
import type { HistoryEntry } from '../../alerts/history.js';
import type { Topic } from '../../alerts/topic.js';
import type { TopicHandlerSpec } from '../../alerts/topic-handlers/topic-handlers.js';
import type { SeenSeries } from '../../execution.js';
import type { InsightParts } from '../parts.js';

type Queue = ReturnType<InsightParts['alerts']['outbox']['statistics']>[number];

/** What the rules need of the whole server. Each part is gathered once, however many tasks are looked at. */
export interface Survey {
  written(): readonly IngressCount[];
  /** Of all measurements, if the name is empty. */
  seriesOf(measurement: string): readonly SeenSeries[];
  /** None if there is no such topic. */
  topicsCalled(id: string): readonly Topic[];
  handlersOf(topic: string): readonly TopicHandlerSpec[];
  queuesOf(topic: string): readonly Queue[];
  historyOf(task: string): readonly HistoryEntry[];
}

export function surveyOf({ engine, alerts }: InsightParts): Survey {
  const seen = once(() => engine.seenSeries());
  const seenByName = indexed(seen, ({ series }) => series.name);
  const history = (): HistoryEntry[] => alerts.history.list({ offset: 0, limit: Number.POSITIVE_INFINITY });
  const topics = (): Topic[] => alerts.topics.list(undefined, 'OK');
  const handlers = (): TopicHandlerSpec[] => alerts.handlers.listAll({});
  const queues = (): Queue[] => alerts.outbox.statistics();
  return {
    written: once(() => engine.traffic().ingress()),
    seriesOf: (measurement) => (measurement ? seenByName(measurement) : seen()),
    topicsCalled: indexed(topics, ({ id }) => id),
    handlersOf: indexed(handlers, ({ topic }) => topic),
    queuesOf: indexed(queues, ({ topic }) => topic),
    historyOf: indexed(history, ({ taskName }) => taskName),
  };
}

function once<Value extends object>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

function indexed<Item>(list: () => readonly Item[], keyOf: (item: Item) => string): (key: string) => Item[] {
  const index = once(() => {
    const byKey = new Map<string, Item[]>();
    for (const item of list()) {
      const same = byKey.get(keyOf(item));
      if (same) same.push(item);
      else byKey.set(keyOf(item), [item]);
    }
    return byKey;
  });
  return (key) => index().get(key) ?? [];
}

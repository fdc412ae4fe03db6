import { type Level, rankOf } from '../../pipeline/alert/level.js';
import type { OpenAlert } from '../../store/alert-tables.js';
import type { Alerts } from '../alerts/alerts.js';
import type { HistoryEntry } from '../alerts/history.js';
import { globMatcher } from '../ids.js';

export interface OpenAlertsQuery {
  readonly topic?: string | undefined;
  readonly task?: string | undefined;
  readonly pattern?: string | undefined;
  readonly level?: Level | undefined;
  readonly minLevel: Level;
  readonly offset: number;
  readonly limit: number;
}

export interface ListedAlert extends OpenAlert {
  readonly latest: HistoryEntry | undefined;
}

export interface OpenAlerts {
  readonly total: number;
  readonly levels: Readonly<Record<Exclude<Level, 'OK'>, number>>;
  readonly page: readonly ListedAlert[];
}

/** Those of all topics: worst first, then newest. */
export function openAlerts({ topics, history }: Alerts, query: OpenAlertsQuery): OpenAlerts {
  const [isTask, isId] = [globMatcher(query.task), globMatcher(query.pattern)];
  const matching = topics
    .list(query.topic, 'OK')
    .flatMap((topic) => [...topic.open.values()])
    .filter(({ event }) => isTask(event.taskName) && isId(event.id));
  const levels = { INFO: 0, WARNING: 0, CRITICAL: 0 };
  for (const { event } of matching) if (event.level !== 'OK') levels[event.level]++;
  const shown = matching.filter(
    ({ event: { level } }) => rankOf(level) >= rankOf(query.minLevel) && (query.level ?? level) === level,
  );
  // By when each began, so that a repeat does not move it to another page.
  const ranked = shown
    .map((alert) => ({
      alert,
      rank: rankOf(alert.event.level),
      since: alert.event.time.minus(alert.event.duration),
    }))
    .sort((a, b) => b.rank - a.rank || b.since.compare(a.since));
  const page = ranked.slice(query.offset, query.offset + query.limit).map(({ alert }) => alert);
  const latest = history.latestOf(page.map(({ event }) => event));
  return {
    total: shown.length,
    levels,
    page: page.map((alert, index) => ({ ...alert, latest: latest[index] })),
  };
}

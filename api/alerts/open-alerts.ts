import { z } from 'zod';
import type { Alerts } from '../../server/alerts/alerts.js';
import { outcomeOf } from '../../server/alerts/history.js';
import { levelName } from '../../server/handlers/section-keys.js';
import { type ListedAlert, openAlerts } from '../../server/insight/open-alerts.js';
import { pageQuery } from '../common.js';
import { type Route, route } from '../rest/route.js';

const glob = z.string().max(4096).optional();

function alertJson({ mutes }: Alerts, { event, acknowledgement, latest }: ListedAlert): unknown {
  const { topic, id, taskName: task, level, message, time } = event;
  return {
    ...{ topic, id, task, level, message, time },
    since: time.minus(event.duration),
    tags: new Map(event.tags.entries()),
    acknowledged: acknowledgement,
    'silenced-by': mutes.reasonFor(event),
    outcome: latest && outcomeOf(latest),
    deliveries: latest?.deliveries,
  };
}

export function openAlertsRoute(alerts: Alerts): Route {
  return route({
    method: 'GET',
    path: '/alerts/open',
    doc: 'Lists the alerts above OK of all topics, worst first.',
    query: pageQuery.extend({
      ...{ topic: glob, task: glob, pattern: glob },
      level: levelName.optional(),
      'min-level': levelName.default('OK'),
    }),
    handle({ query }) {
      const { total, levels, page } = openAlerts(alerts, { ...query, minLevel: query['min-level'] });
      return { total, levels, alerts: page.map((alert) => alertJson(alerts, alert)) };
    },
  });
}

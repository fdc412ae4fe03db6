import { Readable } from 'node:stream';
import { formatGoDuration } from '../pipeline/model/duration.js';
import { toPrometheus } from '../server/operations/prometheus.js';
import type { Statistic } from '../server/operations/statistic.js';
import type { Statistics } from '../server/operations/statistics.js';
import { KAPACITOR_VERSION } from '../server/version.js';
import { Reply, type Route, route } from './rest/route.js';

export function debugVarsRoute(statistics: Statistics): Route {
  return route({
    method: 'GET',
    path: '/debug/vars',
    doc: "Shows the server's identity and statistics, as Telegraf's Kapacitor input reads them.",
    handle() {
      const identity = statistics.identity();
      return {
        ...identity,
        product: 'kapacitor',
        version: KAPACITOR_VERSION,
        platform: 'OSS',
        ...statistics.totals(),
        cmdline: process.argv.slice(1),
        memstats: statistics.runtime.memory(),
        kapacitor: new Map(
          statistics.list(identity).map((each, index) => [String(index), forTelegraf(each)]),
        ),
      };
    },
  });
}

/** Telegraf takes only a duration's text as a node's time. */
function forTelegraf(statistic: Statistic): object {
  const nanos = statistic.values.avg_exec_time_ns;
  if (nanos === undefined) return statistic;
  return { ...statistic, values: { ...statistic.values, avg_exec_time_ns: formatGoDuration(nanos) } };
}

export function metricsRoute(statistics: Statistics): Route {
  const answers = 'text/plain; version=0.0.4; charset=utf-8';
  return route({
    method: 'GET',
    path: '/metrics',
    doc: 'Shows the statistics for Prometheus.',
    answers,
    handle: () => new Reply(200, Readable.from(toPrometheus(statistics.list())), { 'Content-Type': answers }),
  });
}

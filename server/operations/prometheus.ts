// The statistics in Prometheus's text format, version 0.0.4.
import { FARAD_VERSION } from '../version.js';
import type { Statistic } from './statistic.js';

/** `from` is a statistic and one of its values. A name that ends in `_total` is a counter, and any other a gauge. */
type Metric = readonly [name: string, from: `${string}.${string}`, help: string];

const METRICS: readonly Metric[] = [
  ['farad_uptime_seconds', 'kapacitor.uptime', 'Time since the start.'],
  ['farad_tasks', 'kapacitor.num_tasks', 'Tasks that are defined.'],
  ['farad_enabled_tasks', 'kapacitor.num_enabled_tasks', 'Tasks that are enabled.'],
  ['farad_subscriptions', 'kapacitor.num_subscriptions', 'InfluxDB subscriptions.'],
  ['farad_task_executing', 'tasks.executing', '0 if an enabled task does not run.'],
  ['farad_task_has_error', 'tasks.has_error', '1 while an enabled task shows an error.'],
  ['farad_task_groups', 'tasks.groups', "Groups in a task's fullest node."],
  ['farad_task_buffered_points', 'tasks.buffered_points', 'Points that a task holds.'],
  ['farad_task_estimated_bytes', 'tasks.estimated_bytes', 'Roughly the memory that a task holds.'],
  ['farad_ingress_points_total', 'ingress.points_received', 'Points written.'],
  ['farad_ingress_is_read', 'ingress.is_read', '0 if no running task reads them.'],
  ['farad_edge_messages_total', 'edges.collected', 'Points or batches passed on.'],
  ['farad_node_errors_total', 'nodes.errors', 'Errors of a node.'],
  ['farad_node_groups', 'nodes.working_cardinality', 'Groups that a node holds.'],
  ['farad_node_buffered_points', 'nodes.buffered_points', 'Points that a node holds.'],
  ['farad_node_estimated_bytes', 'nodes.estimated_bytes', 'Roughly the memory that a node holds.'],
  ['farad_node_alerts_total', 'nodes.alerts_triggered', 'Events that an alert node raised.'],
  ['farad_node_write_errors_total', 'nodes.write_errors', 'Failed writes to InfluxDB.'],
  ['farad_topic_events_total', 'topics.collected', 'Events that a topic received.'],
  ['farad_topic_open_alerts', 'topics.open_alerts', 'Alerts that are not OK.'],
  ['farad_deliveries_queued', 'deliveries.queued', 'Events that wait for a handler.'],
  ['farad_deliveries_delivered_total', 'deliveries.delivered', 'Events delivered.'],
  ['farad_deliveries_retries_total', 'deliveries.retries', 'Tries that had to be repeated.'],
  ['farad_deliveries_failed_total', 'deliveries.failed', 'Events that were given up.'],
  ['farad_journal_bytes', 'journal.bytes', 'The size of the journal.'],
  ['farad_journal_history_seconds', 'journal.history_seconds', 'How far back the journal reaches.'],
  ['farad_journal_errors_total', 'journal.write_errors', 'Times that the journal could not be written.'],
  ['farad_checkpoint_bytes', 'journal.checkpoint_bytes', 'The size of the last checkpoint.'],
  ['farad_checkpoint_errors_total', 'journal.checkpoint_errors', 'Checkpoints that could not be written.'],
  ['farad_cluster_is_up', 'cluster.is_up', '0 for a member that does not answer, or is lost.'],
  ['farad_cluster_is_leader', 'cluster.is_leader', '1 for the member that leads.'],
  ['farad_cluster_tasks', 'cluster.tasks', 'Tasks that a member owns.'],
  ['farad_cluster_lag_seconds', 'cluster.lag_seconds', 'How far a member is behind the journal.'],
  ['farad_load_errors_total', 'load.errors', 'Files of the load folder that were not usable.'],
  ['farad_kafka_messages_total', 'kafka.write_messages', 'Messages produced.'],
  ['farad_kafka_errors_total', 'kafka.write_errors', 'Tries that failed.'],
  ['farad_input_points_total', 'input.points_rx', 'Points that an input received.'],
  ['farad_input_parse_errors_total', 'input.points_parse_fail', 'Points it could not read.'],
  ['farad_input_write_errors_total', 'input.tx_fail', 'Times it could not pass points on.'],
  ['process_cpu_seconds_total', 'runtime.CPUTotalNs', 'User and system CPU time.'],
  ['process_resident_memory_bytes', 'runtime.Sys', 'Resident memory.'],
  ['farad_heap_used_bytes', 'runtime.HeapAlloc', "V8's heap in use."],
  ['farad_gc_pause_seconds_total', 'runtime.PauseTotalNs', 'Time spent collecting garbage.'],
];

export function toPrometheus(statistics: readonly Statistic[]): string {
  const byName = new Map<string, Statistic[]>();
  for (const statistic of statistics.map(withInputsAlike)) {
    const alike = byName.get(statistic.name) ?? [];
    alike.push(statistic);
    byName.set(statistic.name, alike);
  }
  const version = `farad_build_info${labelsOf({ version: FARAD_VERSION })} 1`;
  const families = METRICS.flatMap(([name, from, help]) => {
    const [statistic = '', key = ''] = from.split('.');
    return [...heading(name, help), ...samplesOf(name, byName.get(statistic) ?? [], key)];
  });
  return [...heading('farad_build_info', "Farad's version."), version, ...families, ''].join('\n');
}

/** UDP, Graphite and the other inputs share their metrics, and a label tells them apart. */
function withInputsAlike(statistic: Statistic): Statistic {
  const { name, tags, values } = statistic;
  return 'bind' in tags ? { name: 'input', tags: { input: name, ...tags }, values } : statistic;
}

function heading(name: string, help: string): string[] {
  return [`# HELP ${name} ${help}`, `# TYPE ${name} ${name.endsWith('_total') ? 'counter' : 'gauge'}`];
}

/** Prometheus takes a series once only, and a node that is joined with itself has two edges of the same names. */
function samplesOf(name: string, statistics: readonly Statistic[], key: string): string[] {
  const sums = new Map<string, number>();
  for (const { tags, values } of statistics) {
    const value = values[key];
    if (value === undefined) continue;
    const labels = labelsOf(tags);
    sums.set(labels, (sums.get(labels) ?? 0) + value);
  }
  const unit = key.endsWith('Ns') ? 1e9 : 1;
  return [...sums].map(([labels, sum]) => `${name}${labels} ${sum / unit}`);
}

function labelsOf(tags: Statistic['tags']): string {
  const pairs = Object.entries(tags).map(
    ([key, value]) => `${key}="${value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`,
  );
  return pairs.length > 0 ? `{${pairs.join(',')}}` : '';
}

import { childrenByName, type Graph } from '../../pipeline/graph/graph.js';
import { SECOND } from '../../pipeline/model/duration.js';
import type { Time } from '../../pipeline/model/time.js';
import { flatMemory, type TaskMemory } from '../../pipeline/run/memory.js';
import type { TaskStatistics } from '../../pipeline/run/statistics.js';
import type { Ids } from '../../store/data-folder.js';
import type { Alerts } from '../alerts/alerts.js';
import type { Basics } from '../basics.js';
import { topLevel } from '../config/sections/top-level.js';
import type { Flow, Upkeep } from '../execution.js';
import type { Inputs } from '../inputs/inputs.js';
import type { LoadFolder } from '../load/load-folder.js';
import type { Task } from '../tasks/task.js';
import type { Tasks } from '../tasks/tasks.js';
import { Runtime } from './runtime.js';
import type { Statistic } from './statistic.js';

export interface StatisticsParts extends Basics {
  readonly ids: Ids;
  readonly engine: Flow;
  readonly tasks: Tasks;
  readonly alerts: Alerts;
  readonly inputs: Inputs;
  readonly loadFolder: LoadFolder;
  readonly durability: Upkeep;
}

/** The one source of `/debug/vars`, `/metrics` and the `_kapacitor` stream. Nothing is worked out until it is asked. */
export class Statistics {
  readonly runtime = new Runtime();
  private readonly startedAt: Time;

  constructor(private readonly parts: StatisticsParts) {
    this.startedAt = parts.clock.now();
  }

  identity(): Record<string, string> {
    const { ids, config } = this.parts;
    return { cluster_id: ids.clusterId, server_id: ids.serverId, host: config.get(topLevel).hostname };
  }

  totals(): Record<string, number> {
    const tasks = this.parts.tasks.list({});
    return {
      num_tasks: tasks.length,
      num_enabled_tasks: tasks.filter(isEnabled).length,
      num_subscriptions: this.parts.inputs.subscriptionCount(),
    };
  }

  /** All but those of the process as a whole also get `sharedTags`. */
  list(sharedTags: Statistic['tags'] = {}): Statistic[] {
    const { engine, tasks, alerts, inputs, loadFolder, durability, clock } = this.parts;
    const now = clock.now();
    const enabled = tasks.list({}).filter(isEnabled);
    const ofParts: Statistic[] = [
      ...ingressStatistics(engine),
      ...enabled.flatMap((task) => taskStatistics(task, now)),
      ...topicStatistics(alerts),
      ...deliveryStatistics(alerts),
      ...alerts.sender.counts.statistics(),
      ...inputs.statistics(),
      { name: 'load', tags: {}, values: { errors: loadFolder.errors } },
      ...durability.statistics(),
    ];
    const uptime = Number(now.since(this.startedAt)) / SECOND;
    return [
      ...ofParts.map((each) => ({ ...each, tags: { ...sharedTags, ...each.tags } })),
      { name: 'kapacitor', tags: {}, values: { ...this.totals(), uptime } },
      { name: 'runtime', tags: {}, values: this.runtime.values() },
    ];
  }

  close(): void {
    this.runtime.close();
  }
}

function isEnabled({ record }: Task): boolean {
  return record.status === 'enabled';
}

function ingressStatistics(engine: Flow): Statistic[] {
  return engine
    .traffic()
    .ingress()
    .map(({ database, retentionPolicy, name, points, isRead }) => ({
      name: 'ingress',
      tags: { task_master: 'main', database, retention_policy: retentionPolicy, measurement: name },
      values: { points_received: points, is_read: Number(isRead) },
    }));
}

function taskStatistics(task: Task, now: Time): Statistic[] {
  const { running, record } = task;
  const values = { executing: Number(task.isExecuting), has_error: Number(task.error(now) !== '') };
  const health = { name: 'tasks', tags: { task: record.id }, values };
  if (!running) return [health];
  const counts = running.statistics();
  const memory = running.groups.memory();
  return [
    { ...health, values: { ...values, ...flatMemory(memory) } },
    ...nodeStatistics(record.id, running.graph, counts, memory),
    ...edgeStatistics(record.id, running.graph, counts),
  ];
}

function nodeStatistics(
  task: string,
  { type }: Graph,
  { nodes }: TaskStatistics,
  memory: TaskMemory,
): Statistic[] {
  const heldBy = (node: string): Statistic['values'] => {
    const held = memory.nodes.get(node);
    return held ? { buffered_points: held.points, estimated_bytes: held.bytes } : {};
  };
  return [...nodes].map(([node, { counters, averageNanos }]) => ({
    name: 'nodes',
    tags: { task, node, type, kind: node.replace(/\d+$/, '') },
    values: { ...Object.fromEntries(counters), ...heldBy(node), avg_exec_time_ns: Math.round(averageNanos) },
  }));
}

/** Nothing waits on an edge, so it has emitted all that it has collected. */
function edgeStatistics(task: string, graph: Graph, { nodes }: TaskStatistics): Statistic[] {
  const children = childrenByName(graph);
  // Nothing flows from the batch source: each query fetches its own data.
  return graph.nodes.slice(graph.type === 'batch' ? 1 : 0).flatMap((parent) => {
    const sent = nodes.get(parent.name)?.sent ?? 0;
    const receivers = children.get(parent.name)?.filter(({ isObserver }) => !isObserver) ?? [];
    return receivers.map((child) => ({
      name: 'edges',
      tags: { task, parent: parent.name, child: child.name, type: child.input },
      values: { collected: sent, emitted: sent },
    }));
  });
}

function topicStatistics({ topics }: Alerts): Statistic[] {
  return topics.list(undefined, 'OK').map(({ id, collected, open }) => ({
    name: 'topics',
    tags: { id },
    values: { collected, open_alerts: open.size },
  }));
}

function deliveryStatistics({ outbox }: Alerts): Statistic[] {
  return outbox.statistics().map(({ topic, handler, queued, delivered, retries, failed }) => ({
    name: 'deliveries',
    tags: { topic, handler },
    values: { queued, delivered, retries, failed },
  }));
}

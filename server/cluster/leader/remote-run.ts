import type { AlertSettings } from '../../../pipeline/alert/settings.js';
import type { Graph } from '../../../pipeline/graph/graph.js';
import type { Duration } from '../../../pipeline/model/duration.js';
import { alert } from '../../../pipeline/nodes/alert.js';
import type { ErrorKind, LatestError } from '../../../pipeline/run/node-errors.js';
import type { TaskStatistics } from '../../../pipeline/run/statistics.js';
import type { RunRecord } from '../../../store/tasks-table.js';
import type { Channels } from '../../alerts/channels.js';
import type { RunView, TaskView } from '../../execution.js';
import type { TaskReport } from '../reports.js';
import { Changes } from '../waiting.js';

/** A request does not wait longer for an owner that is behind, or gone. The run still gets all its points. */
const LONGEST_STOP_MS = 10_000;

const NO_REPORT: TaskReport = {
  statistics: { throughput: 0, nodes: new Map() },
  memory: { groups: 0, points: 0, bytes: 0, nodes: new Map() },
  latest: new Map(),
  latestFault: new Map(),
};

type Channel = ReturnType<Channels['open']>;

/** A run as the leader has it: its alert nodes' ways to the topics, and what its owner last reported. */
export class RemoteRun implements RunView, TaskView {
  readonly task: TaskView = this;
  readonly groups = { memory: () => this.report.memory };
  /** By the names of the alert nodes. */
  readonly channels = new Map<string, Channel>();
  hindrance: string | undefined;
  warmStart: Duration | undefined;
  /** It has a lease, and so ends only when its owner says so. */
  isLeased = false;
  private readonly changes = new Changes();

  /** Throws if a handler cannot be set up. */
  constructor(
    readonly record: RunRecord,
    readonly graph: Graph,
    channels: Channels,
    public report: TaskReport = NO_REPORT,
  ) {
    for (const { name, settings, handlers } of graph.nodes.filter(
      (node) => node.declaration === alert.name,
    )) {
      const { topic } = settings as AlertSettings;
      this.channels.set(name, channels.open({ task: record.taskId, node: name, topic, handlers }));
    }
    for (const channel of this.channels.values()) channel.begin?.();
  }

  statistics(): TaskStatistics {
    return this.report.statistics;
  }

  errors(which: ErrorKind): Map<string, LatestError> {
    return new Map(this.report[which]);
  }

  sampleThroughput(): number {
    return this.report.statistics.throughput;
  }

  async stop(): Promise<void> {
    if (this.isLeased) await this.changes.until(() => !this.isLeased, LONGEST_STOP_MS);
    else this.close();
  }

  /** No more events will come. */
  close(): void {
    for (const channel of this.channels.values()) channel.close();
    this.channels.clear();
    this.isLeased = false;
    this.changes.announce();
  }
}

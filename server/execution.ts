// What the services need of the live tasks, whether those run in this process or all over a cluster.
import type { Catalog } from '../pipeline/graph/catalog.js';
import type { Dbrp, Graph } from '../pipeline/graph/graph.js';
import type { Duration } from '../pipeline/model/duration.js';
import type { Layout } from '../pipeline/model/layout.js';
import type { Series } from '../pipeline/model/series.js';
import type { Time } from '../pipeline/model/time.js';
import type { Engine } from '../pipeline/run/engine.js';
import type { RunningTask } from '../pipeline/run/running-task.js';
import type { TaskGroups } from '../pipeline/run/task-groups.js';
import type { Journal, PlacedEntry } from '../store/journal/journal.js';
import type { RunRecord } from '../store/tasks-table.js';
import type { Alerts } from './alerts/alerts.js';
import type { Basics } from './basics.js';
import type { Ingest } from './ingest.js';
import type { Statistic } from './operations/statistic.js';
import type { RunNodes } from './tasks/run-nodes.js';
import type { Workshop } from './workshop.js';

/** A running task, as far as it can be known without asking its nodes. */
export interface TaskView
  extends Pick<RunningTask, 'graph' | 'statistics' | 'errors' | 'sampleThroughput' | 'stop'> {
  readonly groups: Pick<TaskGroups, 'memory'>;
  /** Why it is not taking points at the moment, if it is not. */
  readonly hindrance?: string | undefined;
}

export interface RunView {
  readonly record: RunRecord;
  readonly task: TaskView;
  readonly warmUp?: { cancel(): void };
}

/** Starts and ends runs. Those to start are the very objects that it made; those to end count by their ids. */
export interface RunKeeper {
  find(id: string): RunView | undefined;
  /** Gives a run that waits. Throws if it cannot start. */
  prepare(record: RunRecord, graph: Graph): Promise<RunView>;
  /** Runs begin and end between two writes, and `alongside` is called at that moment. */
  swap(started: readonly RunView[], stopped: readonly RunView[], alongside?: () => void): Promise<void>;
}

export type Writer = Pick<Ingest, 'write' | 'accept' | 'busyMs'>;

export interface SeenSeries {
  readonly series: Series;
  /** Series of one measurement share it. */
  readonly measurement: { readonly shapes: readonly { readonly layout: Layout }[] };
}

/** What is being written. */
export interface Flow extends Pick<Engine, 'tap' | 'traffic'> {
  seenSeries(): SeenSeries[];
}

/** The journal, for those that replay the past. */
export interface History {
  /** Writes to other `dbrps` than these may be left out. None means all. */
  read(from: Parameters<Journal['read']>[0], dbrps: readonly Dbrp[]): AsyncIterable<PlacedEntry>;
}

/** Keeps the runs safe, from their recovery until the server stops. */
export interface Upkeep {
  statistics(): Statistic[];
  close(deadline: Time): Promise<void>;
}

export interface ExecutionSetup extends Basics {
  readonly catalog: Catalog;
  readonly alerts: Alerts;
  readonly services: Workshop['services'];
}

export interface Execution {
  readonly runs: RunKeeper;
  readonly ingest: Writer;
  readonly engine: Flow;
  readonly journal: History;
  nodesOf(run: RunRecord): RunNodes;
  /** Gives the run that, as it starts, has had the writes of the `past`. */
  warmedUp(run: RunView, past: Duration): Promise<RunView>;
  /** Comes after the alerts are loaded, and before the tasks are. */
  recover(): Promise<Upkeep>;
}

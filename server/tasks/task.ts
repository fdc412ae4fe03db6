import { type DotView, formatDot } from '../../pipeline/graph/dot.js';
import type { Graph } from '../../pipeline/graph/graph.js';
import { MINUTE } from '../../pipeline/model/duration.js';
import type { Time } from '../../pipeline/model/time.js';
import type { LatestError } from '../../pipeline/run/node-errors.js';
import type { TaskStatistics } from '../../pipeline/run/statistics.js';
import type { TaskRecord } from '../../store/tasks-table.js';
import type { RunView, TaskView } from '../execution.js';

const FAULT_SHOWN_FOR = 5 * MINUTE;

/** A task as it stands. A change makes a new one. */
export class Task {
  constructor(
    readonly record: TaskRecord,
    /** That of the stored script. Absent if the script no longer compiles. */
    readonly graph?: Graph,
    /** It keeps the script that it started with until the task is disabled. */
    readonly running?: TaskView,
    /** Why it does not compile or run. */
    readonly loadError: string = '',
  ) {}

  get run(): RunView | undefined {
    return this.running && this.record.run && { record: this.record.run, task: this.running };
  }

  get isExecuting(): boolean {
    return this.running !== undefined && this.running.hindrance === undefined;
  }

  /** Why it does not run, or what has lately gone wrong with the systems that it works with. */
  error(now: Time): string {
    const faults = [...(this.running?.errors('latestFault') ?? [])];
    const recent = faults.filter(([, { time }]) => now.since(time) < FAULT_SHOWN_FOR);
    const stopped = this.loadError || this.running?.hindrance;
    return stopped || recent.map(([node, { message }]) => `${node}: ${message}`).join('\n');
  }

  latestErrors(): ReadonlyMap<string, LatestError> {
    return this.running?.errors('latest') ?? new Map();
  }

  statistics(): TaskStatistics | undefined {
    return this.running?.statistics();
  }

  dot(view: DotView): string {
    const graph = this.running?.graph ?? this.graph;
    return graph ? formatDot(this.record.id, graph, this.statistics(), view) : '';
  }
}

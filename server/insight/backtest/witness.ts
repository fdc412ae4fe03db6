import type { AlertEvent } from '../../../pipeline/alert/event.js';
import type { Level } from '../../../pipeline/alert/level.js';
import type { AlertService } from '../../../pipeline/alert/service.js';
import type { Time } from '../../../pipeline/model/time.js';
import type { RunningTask } from '../../../pipeline/run/running-task.js';
import { NOTHING_SELECTED, selectedNothing } from '../../offline/task-facts.js';
import { Plot, type PlottedSeries } from './plot.js';

const MOST_LISTED = 10_000;
const LONGEST_TEXT = 1000;

export interface BacktestEvent {
  readonly time: Time;
  /** When the alert left OK. */
  readonly since: Time;
  readonly id: string;
  readonly level: Level;
  readonly message: string;
  readonly node: string;
  readonly group: string;
}

/** What one version of a task did. */
export interface VersionResult {
  readonly events: readonly BacktestEvent[];
  /** Those that were brought to the task, or that its queries gave. */
  readonly points: number;
  /** Why no data reached the task, if none did. */
  readonly warning: string | undefined;
  readonly total: number;
  readonly levels: Readonly<Record<Level, number>>;
  readonly errors: readonly { node: string; count: number; message: string }[];
  readonly series: readonly PlottedSeries[];
  readonly 'series-left-out': boolean;
}

/** A copy, since a slice would keep the whole text in memory. */
const shortened = (text: string): string =>
  text.length > LONGEST_TEXT ? `${Buffer.from(text.slice(0, LONGEST_TEXT))}…` : text;

function intakeOf(task: RunningTask): Pick<VersionResult, 'points' | 'warning'> {
  const nodes = [...task.statistics().nodes.values()];
  if (task.graph.type === 'batch') {
    const points = nodes.reduce((sum, { counters }) => sum + (counters.get('points_queried') ?? 0), 0);
    const warning = 'the queries gave no point: check their database, measurement, fields and conditions';
    return { points, warning: points === 0 ? warning : undefined };
  }
  const points = nodes[0]?.collected ?? 0;
  if (points > 0) return { points, warning: selectedNothing(task) ? NOTHING_SELECTED : undefined };
  const read = task.graph.dbrps.map(({ db, rp }) => `${db}.${rp}`).join(', ') || 'any database';
  const advice = 'check its database, policy, measurement and conditions';
  return { points, warning: `the history has no point in ${read} that the task reads: ${advice}` };
}

/** Notes what a copy of a task does, in a bounded space. */
export class Witness {
  readonly plot = new Plot();
  readonly alerts: AlertService;
  private readonly events: BacktestEvent[] = [];
  private readonly levels = { OK: 0, INFO: 0, WARNING: 0, CRITICAL: 0 };

  /** `muted` must send nothing out. */
  constructor(muted: AlertService) {
    this.alerts = {
      serverInfo: muted.serverInfo,
      open: (source) => ({ ...muted.open(source), collect: (event) => this.note(source.node, event) }),
    };
  }

  result(task: RunningTask): VersionResult {
    const { nodes } = task.statistics();
    const errors = [...task.errors('latest')].map(([node, { message }]) => ({
      node,
      count: nodes.get(node)?.counters.get('errors') ?? 0,
      message,
    }));
    const { series, isIncomplete } = this.plot.result();
    const total = Object.values(this.levels).reduce((sum, count) => sum + count);
    const events = this.events.toSorted((a, b) => a.time.compare(b.time));
    return {
      events,
      ...intakeOf(task),
      total,
      levels: this.levels,
      errors,
      series,
      'series-left-out': isIncomplete,
    };
  }

  private note(node: string, { time, duration, id, level, message, group, recoverable }: AlertEvent): void {
    // With noRecoveries, nobody is told of it.
    if (level === 'OK' && !recoverable) return;
    this.levels[level]++;
    this.plot.noteAlert(node, group);
    if (this.events.length >= MOST_LISTED) return;
    const texts = { id: shortened(id), message: shortened(message), group: shortened(group) };
    this.events.push({ time, since: time.minus(duration), level, node, ...texts });
  }
}

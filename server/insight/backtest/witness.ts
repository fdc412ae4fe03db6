import type { AlertEvent } from '../../../pipeline/alert/event.js';
import type { Level } from '../../../pipeline/alert/level.js';
import type { AlertService } from '../../../pipeline/alert/service.js';
import type { Time } from '../../../pipeline/model/time.js';
import type { RunningTask } from '../../../pipeline/run/running-task.js';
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
  readonly total: number;
  readonly levels: Readonly<Record<Level, number>>;
  readonly errors: readonly { node: string; count: number; message: string }[];
  readonly series: readonly PlottedSeries[];
  readonly 'series-left-out': boolean;
}

/** A copy, since a slice would keep the whole text in memory. */
const shortened = (text: string): string =>
  text.length > LONGEST_TEXT ? `${Buffer.from(text.slice(0, LONGEST_TEXT))}…` : text;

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
    return { events, total, levels: this.levels, errors, series, 'series-left-out': isIncomplete };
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

import type { AlertState } from '../../../pipeline/alert/event.js';
import { LEVELS, type Level } from '../../../pipeline/alert/level.js';
import { counted } from './offline.js';
import { oneLine, type Terminal } from './terminal.js';

export type TimelineEvent = Pick<AlertState, 'id' | 'level' | 'message'> & {
  readonly time: AlertState['time'] | string;
};

const LEVEL_WIDTH = 'CRITICAL'.length;
const WIDEST_ID = 40;

/** Prints alert events as they come, for a person or as a line of JSON each, and keeps their totals. */
export class Timeline {
  private readonly counts = new Map<Level, number>();
  private readonly latestLevels = new Map<string, Level>();
  private timeWidth = 0;
  private idWidth = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly isJson: boolean,
  ) {}

  /** Room is left for a time as long as `longest`, since later events cannot widen what is printed. */
  async show(events: readonly TimelineEvent[], longest: TimelineEvent['time'] = ''): Promise<void> {
    this.timeWidth = Math.max(this.timeWidth, String(longest).length);
    for (const { id, level, time } of events) {
      this.counts.set(level, (this.counts.get(level) ?? 0) + 1);
      this.latestLevels.set(id, level);
      if (!this.isJson) this.timeWidth = Math.max(this.timeWidth, String(time).length);
      this.idWidth = Math.max(this.idWidth, Math.min(id.length, WIDEST_ID));
    }
    if (events.length > 0) await this.terminal.print(events.map((event) => this.lineOf(event)).join('\n'));
  }

  /** `data` says what was read, as in `12 points`. JSON has nothing but the events. */
  async showTotals(data: string): Promise<void> {
    if (this.isJson) return;
    const total = [...this.counts.values()].reduce((sum, count) => sum + count, 0);
    if (total === 0) return this.terminal.print(`No alert events in ${data}.`);
    const byLevel = LEVELS.toReversed()
      .filter((level) => this.counts.has(level))
      .map((level) => `${this.counts.get(level)?.toLocaleString('en')} ${level}`);
    const open = [...this.latestLevels.values()].filter((level) => level !== 'OK').length;
    const lines = [
      `${counted(total, 'event')} (${byLevel.join(', ')}) in ${data}.`,
      `${counted(this.latestLevels.size, 'alert id')}, ${open.toLocaleString('en')} still open at the end.`,
    ];
    await this.terminal.print(`\n${lines.join('\n')}`);
  }

  private lineOf({ id, level, time, message }: TimelineEvent): string {
    if (this.isJson) return JSON.stringify({ id, level, time, message });
    const when = String(time).padEnd(this.timeWidth);
    return [when, level.padEnd(LEVEL_WIDTH), oneLine(id).padEnd(this.idWidth), oneLine(message)].join('  ');
  }
}

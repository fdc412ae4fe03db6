import { z } from 'zod';
import { nextTick } from '../../clock.js';
import { defineNode, TO_STREAM } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import type { Batch } from '../../model/batch.js';
import type { Duration } from '../../model/duration.js';
import { singleField } from '../../model/field-edits.js';
import { NO_FIELDS } from '../../model/field-set.js';
import { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import { Group, type Series } from '../../model/series.js';
import type { Time } from '../../model/time.js';
import type { GroupTable } from '../../run/group-table.js';
import type { NodeContext, Operator, Saves } from '../../run/operator.js';
import { type Alarm, Alarms, type Sleeper } from './alarms.js';

export const EMITTED = 'emitted';

export const stats = defineNode({
  name: 'stats',
  doc: 'Reports on the clock how many points the node before it has sent so far: for each group, a point named `stats` with the int `emitted`. While there is no group, it is one point without tags, with 0.',
  edges: TO_STREAM,
  followsSource: true,
  isObserver: true,
  args: { interval: t.interval('How often to report.') },
  props: { align: t.flag('Reports at multiples of the interval.') },
  example: {
    script: `stream|from().groupBy('host')|stats(10s)`,
    input: ['cpu,host=a idle=90 1', 'cpu,host=b idle=70 2', 'cpu,host=a idle=80 3', 'wait 10s'],
    output: ['stats,host=a emitted=2i 10', 'stats,host=b emitted=1i 10'],
  },
  reads: () => NO_FIELDS,
  start: ({ interval, align }, node) => new Reporter(interval, align, node),
});

class Tally implements Saves<number> {
  readonly series: Series;
  count = 0;

  constructor(group: Group) {
    this.series = group.series('stats');
  }

  save(): number {
    return this.count;
  }

  restore(count: number): void {
    this.count = count;
  }
}

class Reporter implements Operator, Sleeper {
  private readonly tallies: GroupTable<Tally>;
  private readonly ofNothing = new Tally(Group.ALL);
  private readonly asFields = singleField(EMITTED);
  private readonly alarms: Alarms;
  private readonly alarm: Alarm;
  private firstWait: Duration;

  constructor(
    private readonly interval: Duration,
    private readonly isAligned: boolean,
    private readonly node: NodeContext,
  ) {
    this.tallies = node.perGroup(z.int(), (group) => new Tally(group));
    this.alarms = new Alarms(isAligned ? node.clock : node.uptime);
    this.alarm = this.alarms.create(this);
    this.firstWait = interval;
    node.keep(saved.int, {
      save: () => this.alarm.remaining,
      restore: (remaining) => {
        this.firstWait = remaining;
      },
    });
  }

  begin(): void {
    if (this.isAligned) this.waitForMultiple();
    else this.alarm.setIn(this.firstWait);
  }

  /** A report that is overdue would make the next cover next to no time. */
  downtime(): void {
    if (this.isAligned) this.waitForMultiple();
  }

  point(point: Point): void {
    this.tallies.get(point.series.group).count++;
  }

  batch(batch: Batch): void {
    this.tallies.get(batch.series.group).count += batch.rows.size;
  }

  /** A barrier speaks of the data's times, and the reports bear the clock's. */
  barrier(): void {}

  wake(due: Time): void {
    const now = this.node.clock.now();
    this.alarm.set(nextTick(due, this.interval, this.alarms.clock.now()));
    const time = this.isAligned ? now.truncate(this.interval) : now;
    for (const { series, count } of this.tallies.size > 0 ? this.tallies.values() : [this.ofNothing]) {
      this.node.emit(new Point(series, time, this.asFields('int', count)));
    }
  }

  private waitForMultiple(): void {
    this.alarm.set(this.node.clock.now().truncate(this.interval).plus(this.interval));
  }
}

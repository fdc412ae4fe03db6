import { z } from 'zod';
import { defineNode } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import type { Barrier } from '../../model/batch.js';
import type { Duration } from '../../model/duration.js';
import { fieldFilter } from '../../model/field-edits.js';
import { includesField } from '../../model/field-set.js';
import type { Fields } from '../../model/fields.js';
import type { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import type { Time } from '../../model/time.js';
import type { Counter, GroupOperator, NodeContext, Saves } from '../../run/operator.js';
import { type Alarm, Alarms, type Sleeper } from './alarms.js';
import { Backlog, savedBacklog } from './backlog.js';

export const reorder = defineNode({
  name: 'reorder',
  doc: "Puts each group's points into time order. A point is held until one that is `wait` newer has come, or it has waited that long on the clock, or a barrier reaches its time, or the task stops. One that is older than a point already sent is passed on at once and counted in `late_points`; `held_points` is how many are waiting. Not in Kapacitor.",
  edges: [{ in: 'stream', out: 'stream' }],
  args: { wait: t.interval('How late a point may be and still be put in its place.') },
  props: {
    maxPoints: t
      .count('How many points a group may hold; beyond that its oldest is sent.', 1)
      .default(10_000),
    dropLate: t.flag('Drops the points that come too late, instead of passing them on.'),
  },
  example: {
    script: 'stream|from()|reorder(10s)',
    input: ['cpu idle=80 5', 'cpu idle=90 2', 'cpu idle=70 20'],
    output: ['cpu idle=90 2', 'cpu idle=80 5', 'cpu idle=70 20'],
  },
  reads: (_, wanted) => wanted,
  start(settings, node) {
    const context = {
      ...settings,
      node,
      alarms: new Alarms(node.uptime),
      narrow: fieldFilter((name) => includesField(node.wanted, name)),
      late: node.counter('late_points'),
      held: node.counter('held_points'),
    };
    return node.perGroup(reorderState, () => new ReorderBuffer(context));
  },
});

interface ReorderContext {
  readonly wait: Duration;
  readonly maxPoints: number;
  readonly dropLate: boolean;
  readonly node: NodeContext;
  readonly alarms: Alarms;
  readonly narrow: (fields: Fields) => Fields;
  readonly late: Counter;
  readonly held: Counter;
}

const reorderState = z.object({ lastSent: saved.time.optional(), points: savedBacklog(saved.point) });
type State = z.infer<typeof reorderState>;

class ReorderBuffer implements GroupOperator, Saves<State>, Sleeper {
  private readonly points = new Backlog<Point>();
  private readonly alarm: Alarm;
  private lastSent: Time | undefined = undefined;

  constructor(private readonly context: ReorderContext) {
    this.alarm = context.alarms.create(this);
  }

  get heldPoints(): number {
    return this.points.size;
  }

  point(point: Point): void {
    const { wait, maxPoints, dropLate, node, narrow, late, held } = this.context;
    if (this.lastSent?.isAfter(point.time)) {
      late.value++;
      if (!dropLate) node.emit(point);
      return;
    }
    this.points.hold(
      point.time,
      point.withFields(narrow(point.fields)).retain(),
      node.uptime.now().plus(wait),
    );
    held.value++;
    if (this.points.size > maxPoints) this.sendOldest();
    this.sendUpTo((this.points.newestTime ?? point.time).minus(wait));
  }

  barrier(barrier: Barrier): void {
    this.sendUpTo(barrier.time);
    this.context.node.emitBarrier(barrier);
  }

  wake(due: Time): void {
    while (this.points.isOverdue(due)) this.sendOldest();
    this.alarm.set(this.points.deadline);
  }

  finish(): void {
    while (this.points.size > 0) this.sendOldest();
  }

  release(): void {
    this.alarm.release();
    this.context.held.value -= this.points.size;
  }

  save(): State {
    return { lastSent: this.lastSent, points: this.points.save(this.context.node.uptime.now()) };
  }

  restore({ lastSent, points }: State): void {
    this.lastSent = lastSent;
    this.points.restore(points, this.context.node.uptime.now());
    this.context.held.value += points.length;
    this.alarm.set(this.points.deadline);
  }

  private sendUpTo(time: Time): void {
    while (this.points.oldestTime && !this.points.oldestTime.isAfter(time)) this.sendOldest();
    this.alarm.set(this.points.deadline);
  }

  private sendOldest(): void {
    const oldest = this.points.shift();
    if (!oldest) return;
    this.lastSent = oldest.time;
    this.context.held.value--;
    this.context.node.emit(oldest.item);
  }
}

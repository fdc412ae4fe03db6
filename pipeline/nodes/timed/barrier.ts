import { z } from 'zod';
import { nextTick } from '../../clock.js';
import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import type { Barrier } from '../../model/batch.js';
import type { Duration } from '../../model/duration.js';
import type { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import type { Group } from '../../model/series.js';
import type { Time } from '../../model/time.js';
import type { Counter, GroupOperator, NodeContext, Saves } from '../../run/operator.js';
import { type Alarm, Alarms, type Sleeper } from './alarms.js';

export const barrier = defineNode({
  name: 'barrier',
  doc: "Tells the nodes below, on the clock, that nothing older will come in a group, so that windows and joins stop waiting. Points older than their group's last barrier are dropped and counted in `late_points`.",
  edges: SAME_EDGE,
  args: {},
  props: {
    idle: t
      .span(
        "Sends a barrier each time a group has been silent this long, that much past the group's last time.",
      )
      .default(0),
    period: t.span("Sends a barrier this often, at the clock's time.").default(0),
    delete: t.bool('Whether this node and those below forget the group after its barrier.').default(false),
  },
  example: {
    script: 'stream|from()|barrier().idle(10s)|window().period(10s).every(10s).align()',
    input: ['cpu idle=90 3', 'cpu idle=80 8', 'wait 10s'],
    output: ['batch cpu 10', '  cpu idle=90 3', '  cpu idle=80 8'],
  },
  check({ idle, period }) {
    if (idle > 0 && period > 0) return 'takes .idle() or .period(), not both';
    return idle > 0 || period > 0 ? undefined : 'needs .idle() or .period(), above 0s';
  },
  reads: (_, wanted) => wanted,
  start(settings, node) {
    const context = { ...settings, node, alarms: new Alarms(node.uptime), late: node.counter('late_points') };
    return node.perGroup(barrierState, (group) => new GroupBarrier(group, context));
  },
});

interface BarrierContext {
  readonly idle: Duration;
  readonly period: Duration;
  readonly delete: boolean;
  readonly node: NodeContext;
  readonly alarms: Alarms;
  readonly late: Counter;
}

const barrierState = z.object({
  lastTime: saved.time,
  lastBarrier: saved.time.optional(),
  remaining: saved.int,
});
type State = z.infer<typeof barrierState>;

class GroupBarrier implements GroupOperator, Saves<State>, Sleeper {
  private readonly alarm: Alarm;
  /** That of the last point or barrier to pass; the clock's, while there have only been empty batches. */
  private lastTime: Time;
  private lastBarrier: Time | undefined = undefined;

  constructor(
    private readonly group: Group,
    private readonly context: BarrierContext,
  ) {
    this.lastTime = context.node.clock.now();
    this.alarm = context.alarms.create(this);
    this.alarm.setIn(context.idle || context.period);
  }

  point(point: Point): void {
    if (this.lastBarrier?.isAfter(point.time)) {
      this.context.late.value++;
      return;
    }
    this.noteActivity(point.time);
    this.context.node.emit(point);
  }

  barrier({ time }: Barrier): void {
    if (this.lastBarrier?.isAfter(time)) return;
    this.lastBarrier = time;
    this.noteActivity(time);
    this.context.node.emitBarrier({ group: this.group, time });
  }

  wake(due: Time): void {
    const { idle, period, node } = this.context;
    this.alarm.set(nextTick(due, idle || period, node.uptime.now()));
    this.barrier({ group: this.group, time: idle > 0 ? this.lastTime.plus(idle) : node.clock.now() });
    if (this.context.delete) node.emitDeletion(this.group);
  }

  release(): void {
    this.alarm.release();
  }

  save(): State {
    return { lastTime: this.lastTime, lastBarrier: this.lastBarrier, remaining: this.alarm.remaining };
  }

  restore({ lastTime, lastBarrier, remaining }: State): void {
    this.lastTime = lastTime;
    this.lastBarrier = lastBarrier;
    this.alarm.setIn(remaining);
  }

  private noteActivity(time: Time): void {
    this.lastTime = time;
    if (this.context.idle > 0) this.alarm.setIn(this.context.idle);
  }
}

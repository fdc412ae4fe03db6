import { z } from 'zod';
import { Batch } from '../../model/batch.js';
import type { Point } from '../../model/point.js';
import { PointBuffer } from '../../model/point-buffer.js';
import { saved } from '../../model/saved.js';
import type { Group } from '../../model/series.js';
import type { Time } from '../../model/time.js';
import type { GroupOperator, Saves } from '../../run/operator.js';
import { BYTES_PER_WINDOW, bytesPerRow, rowsToSend, type WindowContext } from './context.js';

export const countWindowState = z.object({
  name: z.string().optional(),
  newest: saved.time.optional(),
  untilNext: z.int(),
  points: saved.rows,
});
type State = z.infer<typeof countWindowState>;

/** One group's last so many points. */
export class CountWindow implements GroupOperator, Saves<State> {
  private readonly buffer: PointBuffer;
  private name: string | undefined = undefined;
  private newest: Time | undefined = undefined;
  private untilNext: number;

  constructor(
    private readonly group: Group,
    private readonly context: WindowContext,
  ) {
    this.buffer = new PointBuffer(context.projection);
    this.untilNext = context.fillPeriod ? context.periodCount : context.everyCount;
  }

  get ownBytes(): number {
    return BYTES_PER_WINDOW;
  }

  get bytesPerPoint(): number {
    return bytesPerRow(this.context);
  }

  get heldPoints(): number {
    return this.buffer.size;
  }

  point(point: Point): void {
    const { periodCount, everyCount, node, late } = this.context;
    this.name ??= point.series.name;
    if (this.newest?.isAfter(point.time)) late.value++;
    else this.newest = point.time;
    this.buffer.add(point);
    if (this.buffer.size > periodCount) this.buffer.dropOldest();
    if (--this.untilNext > 0) return;
    this.untilNext = everyCount;
    node.emitBatch(
      new Batch(this.group.series(this.name), point.time, rowsToSend(this.buffer, this.context)),
    );
  }

  save(): State {
    const { name, newest, untilNext } = this;
    return { name, newest, untilNext, points: this.buffer.rows() };
  }

  saveInParts(size: number): State[] {
    const whole = this.save();
    return this.buffer.rowsInParts(size).map((points) => ({ ...whole, points }));
  }

  restore({ name, newest, untilNext, points }: State): void {
    this.name = name;
    this.newest = newest;
    this.untilNext = untilNext;
    for (const point of points.points()) this.buffer.add(point);
  }
}

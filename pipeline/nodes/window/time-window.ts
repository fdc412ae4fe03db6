import { z } from 'zod';
import { type Barrier, Batch } from '../../model/batch.js';
import type { Point } from '../../model/point.js';
import { PointBuffer } from '../../model/point-buffer.js';
import { saved } from '../../model/saved.js';
import type { Group, Series } from '../../model/series.js';
import { Time } from '../../model/time.js';
import type { GroupOperator, Saves } from '../../run/operator.js';
import { BYTES_PER_WINDOW, bytesPerRow, rowsToSend, type WindowContext } from './context.js';
import { type RingQuirk, ringState } from './ring-quirk.js';

/** Undefined until the group's first point. */
export const timeWindowState = z
  .object({
    name: z.string(),
    end: saved.time,
    newest: saved.time,
    points: saved.rows,
    ring: ringState.optional(),
  })
  .optional();
type State = z.infer<typeof timeWindowState>;

/** One group's points of the last period. */
export class TimeWindow implements GroupOperator, Saves<State> {
  private readonly buffer: PointBuffer;
  /** That of the batches. Undefined until the group's first point, and the times mean nothing until then. */
  private series: Series | undefined = undefined;
  /** When the next batch is due. */
  private end = Time.ZERO;
  /** The latest time among all the points that the group has had. */
  private newest = Time.ZERO;

  constructor(
    private readonly group: Group,
    private readonly context: WindowContext,
    private readonly ring: RingQuirk | undefined = undefined,
  ) {
    this.buffer = new PointBuffer(context.projection);
  }

  /** Undefined until the group's first point. */
  get times(): { readonly end: Time; readonly newest: Time } | undefined {
    return this.series && { end: this.end, newest: this.newest };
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

  get isEmpty(): boolean {
    return this.buffer.size === 0;
  }

  point(point: Point): void {
    const { time } = point;
    if (!this.series) this.open(point.series.name, this.firstEnd(time), time);
    if (time.isBefore(this.newest)) this.context.late.value++;
    else this.newest = time;
    if (this.context.every === 0) {
      this.buffer.add(point);
      this.reach(time);
    } else {
      this.reach(time);
      this.ring?.noteAdded(time, this.buffer.size);
      this.buffer.add(point);
    }
  }

  barrier({ time }: Barrier): void {
    this.reach(time);
  }

  /** Sends the window if it is due by `time`. */
  reach(time: Time): void {
    const { series } = this;
    if (!series || time.isBefore(this.end)) return;
    const { period, every, node } = this.context;
    const end = every === 0 ? time : this.end;
    // A window at every point ends with that point, so it leaves out its start instead of its end.
    this.dropBefore(every === 0 ? end.minus(period).plus(1) : end.minus(period));
    const batch = new Batch(series, end, rowsToSend(this.buffer, this.context));
    this.end = this.context.endAfter(time);
    node.emitBatch(batch);
  }

  /** Moves on as `reach` does, but sends nothing. */
  skipTo(time: Time): void {
    if (this.series && !time.isBefore(this.end)) this.end = this.context.endAfter(time);
  }

  save(): State {
    const { series, end, newest } = this;
    if (!series) return undefined;
    return { name: series.name, end, newest, points: this.buffer.rows(), ring: this.ring?.save() };
  }

  saveInParts(size: number): State[] {
    const whole = this.save();
    return this.buffer.rowsInParts(size).map((points) => whole && { ...whole, points });
  }

  restore(state: State): void {
    if (!state) return;
    this.open(state.name, state.end, state.newest);
    if (state.ring) this.ring?.restore(state.ring);
    for (const point of state.points.points()) this.buffer.add(point);
  }

  private open(name: string, end: Time, newest: Time): void {
    this.series = this.group.series(name);
    this.end = end;
    this.newest = newest;
  }

  private dropBefore(start: Time): void {
    if (this.ring?.keepsOldPoints(start, this.buffer.size)) return;
    this.buffer.dropBefore(start);
    this.ring?.noteDropped(this.buffer.size);
  }

  private firstEnd(time: Time): Time {
    const { period, align, fillPeriod } = this.context;
    if (!fillPeriod) return this.context.endAfter(time);
    return align ? this.context.endAfter(time.plus(period)) : time.plus(period);
  }
}

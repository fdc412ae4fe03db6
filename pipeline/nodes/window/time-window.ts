import { z } from 'zod';
import { type Barrier, Batch } from '../../model/batch.js';
import type { Point } from '../../model/point.js';
import { PointBuffer } from '../../model/point-buffer.js';
import { saved } from '../../model/saved.js';
import type { Group, Series } from '../../model/series.js';
import type { Time } from '../../model/time.js';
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

interface OpenWindow {
  /** That of the batches. */
  readonly series: Series;
  /** When the next batch is due. */
  end: Time;
  /** The latest time among all the points that the group has had. */
  newest: Time;
}

/** One group's points of the last period. */
export class TimeWindow implements GroupOperator, Saves<State> {
  private readonly buffer: PointBuffer;
  private open: OpenWindow | undefined = undefined;

  constructor(
    private readonly group: Group,
    private readonly context: WindowContext,
    private readonly ring: RingQuirk | undefined = undefined,
  ) {
    this.buffer = new PointBuffer(context.projection);
  }

  /** Undefined until the group's first point. */
  get times(): Readonly<Omit<OpenWindow, 'series'>> | undefined {
    return this.open;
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
    this.open ??= { series: this.group.series(point.series.name), end: this.firstEnd(time), newest: time };
    if (time.isBefore(this.open.newest)) this.context.late.value++;
    else this.open.newest = time;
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
    const { open } = this;
    if (!open || time.isBefore(open.end)) return;
    const { period, every, node } = this.context;
    const end = every === 0 ? time : open.end;
    // A window at every point ends with that point, so it leaves out its start instead of its end.
    this.dropBefore(every === 0 ? end.minus(period).plus(1) : end.minus(period));
    const batch = new Batch(open.series, end, rowsToSend(this.buffer, this.context));
    open.end = this.context.endAfter(time);
    node.emitBatch(batch);
  }

  /** Moves on as `reach` does, but sends nothing. */
  skipTo(time: Time): void {
    if (this.open && !time.isBefore(this.open.end)) this.open.end = this.context.endAfter(time);
  }

  save(): State {
    if (!this.open) return undefined;
    const { series, end, newest } = this.open;
    return { name: series.name, end, newest, points: this.buffer.rows(), ring: this.ring?.save() };
  }

  saveInParts(size: number): State[] {
    const whole = this.save();
    return this.buffer.rowsInParts(size).map((points) => whole && { ...whole, points });
  }

  restore(state: State): void {
    if (!state) return;
    this.open = { series: this.group.series(state.name), end: state.end, newest: state.newest };
    if (state.ring) this.ring?.restore(state.ring);
    for (const point of state.points.points()) this.buffer.add(point);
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

// What `flatten` and `combine` share: they work on runs of a group's consecutive points that have one time.
import { z } from 'zod';
import { t } from '../../graph/params.js';
import type { Batch } from '../../model/batch.js';
import type { Duration } from '../../model/duration.js';
import type { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import type { Group, Series } from '../../model/series.js';
import type { Time } from '../../model/time.js';
import type { Saves } from '../../run/operator.js';

export const toleranceProperty = t
  .span('Times are rounded to a multiple of this before they are compared.')
  .default(0);

export interface Run {
  /** The group tags, under the name of the batch or of the group's first point. */
  readonly series: Series;
  /** Rounded, as are those of the points. */
  readonly time: Time;
  readonly points: readonly Point[];
}

export const runsState = z.object({ series: saved.series.optional(), points: saved.points });
type State = z.infer<typeof runsState>;

/** Cuts one group's points into runs. Each method gives the runs that have ended. */
export class Runs implements Saves<State> {
  private series: Series | undefined = undefined;
  private points: Point[] = [];

  constructor(
    private readonly group: Group,
    private readonly tolerance: Duration,
  ) {}

  get heldPoints(): number {
    return this.points.length;
  }

  add(point: Point): Run | undefined {
    this.series ??= this.group.series(point.series.name);
    const time = point.time.round(this.tolerance);
    const ended = this.points[0]?.time.equals(time) ? undefined : this.end();
    this.points.push(point.withTime(time).retain());
    return ended;
  }

  addBatch(batch: Batch): Run[] {
    this.series = batch.series;
    const ended = batch.points.flatMap((point) => this.add(point) ?? []);
    return ended.concat(this.end() ?? []);
  }

  /** Ends the open run if it is older than `time`. */
  endBefore(time: Time): Run | undefined {
    return this.points[0]?.time.isBefore(time) ? this.end() : undefined;
  }

  save(): State {
    return { series: this.series, points: this.points };
  }

  restore({ series, points }: State): void {
    this.series = series;
    this.points = [...points];
  }

  private end(): Run | undefined {
    const { series, points } = this;
    if (!series || !points[0]) return undefined;
    this.points = [];
    return { series, time: points[0].time, points };
  }
}

import { z } from 'zod';
import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { STAR, t } from '../../graph/params.js';
import { memoize } from '../../memo.js';
import { type Barrier, Batch } from '../../model/batch.js';
import type { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import { Dimensions, type Series } from '../../model/series.js';
import type { Time } from '../../model/time.js';
import type { NodeContext, Operator, Saves } from '../../run/operator.js';
import { checkDimensions, groupingTags } from './grouping.js';

export const groupBy = defineNode({
  name: 'groupBy',
  kind: 'groupby',
  doc: 'Groups points anew. Batches of one time are merged, dealt into the new groups, and sent when another time comes.',
  edges: SAME_EDGE,
  args: {
    tags: t
      .dimension('The tags that split the points into groups; `*` is all of them.')
      .many()
      .check(checkDimensions),
  },
  props: {
    exclude: t.name('Tags that `*` leaves out.').many().repeatable(),
    byMeasurement: t.flag('Also puts each measurement into groups of its own.'),
  },
  example: {
    script: `stream|from()|groupBy('dc')|eval(lambda: count()).as('seen')`,
    input: ['cpu,dc=a idle=1 1', 'cpu,dc=b idle=2 2', 'cpu,dc=a idle=3 3'],
    output: ['cpu,dc=a seen=1i 1', 'cpu,dc=b seen=1i 2', 'cpu,dc=a seen=2i 3'],
  },
  check: ({ tags, exclude }) =>
    exclude.flat().length > 0 && !tags.includes(STAR) ? 'can only .exclude() from *' : undefined,
  reads: (_, wanted) => wanted,
  // A replay's last batches leave as it stops.
  isPure: (_, input) => input === 'stream',
  start({ tags, exclude, byMeasurement }, node) {
    const tagsOf = groupingTags(tags, exclude.flat());
    const regroup = memoize((series: Series) =>
      Dimensions.of(tagsOf(series), byMeasurement || series.dimensions.byMeasurement).apply(series),
    );
    if (node.input === 'batch') return new BatchDealer(regroup, node);
    return { point: (point) => node.emit(point.withSeries(regroup(point.series))) };
  },
});

const heldBatches = z.array(saved.batch);

class BatchDealer implements Operator, Saves<Batch[]> {
  private time: Time | undefined;
  private held = new Map<string, { series: Series; points: Point[] }>();

  constructor(
    private readonly regroup: (series: Series) => Series,
    private readonly node: NodeContext,
  ) {
    node.keep(heldBatches, this);
  }

  get heldPoints(): number {
    return [...this.held.values()].reduce((sum, { points }) => sum + points.length, 0);
  }

  batch(batch: Batch): void {
    this.moveTo(batch.time);
    for (const point of batch.points) {
      const { group } = this.regroup(point.series.outOf(batch.series));
      const pile = this.held.get(group.key) ?? { series: group.series(batch.series.name), points: [] };
      pile.points.push(point);
      this.held.set(group.key, pile);
    }
  }

  barrier(barrier: Barrier): void {
    this.moveTo(barrier.time);
    this.node.emitBarrier(barrier);
  }

  /** A live task may yet get more batches of the same time, once it is restored. A replay will not. */
  finish(): void {
    if (this.node.isReplay) this.sendHeld();
  }

  save(): Batch[] {
    return this.batches();
  }

  restore(batches: readonly Batch[]): void {
    this.time = batches[0]?.time;
    for (const { series, points } of batches)
      this.held.set(series.group.key, { series, points: [...points] });
  }

  private moveTo(time: Time): void {
    if (this.time?.equals(time)) return;
    this.sendHeld();
    this.time = time;
  }

  private sendHeld(): void {
    const batches = this.batches();
    this.held = new Map();
    for (const batch of batches) this.node.emitBatch(batch);
  }

  private batches(): Batch[] {
    const { time } = this;
    if (!time) return [];
    const byTime = (a: Point, b: Point): number => a.time.compare(b.time);
    return [...this.held.values()].map(({ series, points }) =>
      Batch.of(series, time, points.toSorted(byTime)),
    );
  }
}

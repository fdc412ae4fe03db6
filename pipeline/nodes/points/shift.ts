import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { Batch } from '../../model/batch.js';
import type { Point } from '../../model/point.js';

export const shift = defineNode({
  name: 'shift',
  doc: 'Moves points and batches in time, for instance to join them with their own past.',
  edges: SAME_EDGE,
  args: {
    by: t
      .duration('What to add; it may be negative.')
      .check((by) => (by === 0 ? 'needs a duration other than 0s' : undefined)),
  },
  props: {},
  example: { script: 'stream|from()|shift(1m)', input: ['cpu idle=90 5'], output: ['cpu idle=90 65'] },
  reads: (_, wanted) => wanted,
  isPure: () => true,
  start({ by }, node) {
    const shifted = (point: Point): Point => point.withTime(point.time.plus(by));
    return {
      point: (point) => node.emit(shifted(point)),
      batch: (batch) =>
        node.emitBatch(Batch.of(batch.series, batch.time.plus(by), batch.points.map(shifted))),
    };
  },
});

import { z } from 'zod';
import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import type { Point } from '../../model/point.js';

export const sample = defineNode({
  name: 'sample',
  doc: 'Thins points out.',
  edges: SAME_EDGE,
  args: {
    rate: t
      .single(
        "An int n keeps a group's first point and every nth after it, counting anew in each batch. A duration keeps the points whose time is a multiple of it.",
        'int or duration',
        (found) => (found.type === 'int' || found.type === 'duration' ? found : undefined),
      )
      .check(({ value }) => (value > 0 ? undefined : 'needs a rate above 0')),
  },
  props: {},
  example: {
    script: 'stream|from()|sample(2)',
    input: ['cpu idle=90 1', 'cpu idle=80 2', 'cpu idle=70 3'],
    output: ['cpu idle=90 1', 'cpu idle=70 3'],
  },
  reads: (_, wanted) => wanted,
  isPure: () => true,
  start({ rate }, node) {
    if (rate.type === 'duration') {
      return {
        point(point) {
          if (point.time.truncate(rate.value).equals(point.time)) node.emit(point);
        },
      };
    }
    return node.perGroup(z.int(), () => {
      let seen = 0;
      return {
        beginBatch() {
          seen = 0;
        },
        point(point: Point) {
          if (seen++ % Number(rate.value) === 0) node.emit(point);
        },
        save: () => seen,
        restore(count: number) {
          seen = count;
        },
      };
    });
  },
});

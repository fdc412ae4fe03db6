import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { referencesOf } from '../../graph/references.js';
import { unionOf } from '../../model/field-set.js';

export const where = defineNode({
  name: 'where',
  doc: 'Passes the points that meet a condition.',
  edges: SAME_EDGE,
  args: { condition: t.condition('True for the points to keep.') },
  props: {},
  example: {
    script: 'stream|from()|where(lambda: "idle" < 10)',
    input: ['cpu idle=90 1', 'cpu idle=5 2'],
    output: ['cpu idle=5 2'],
  },
  reads: ({ condition }, wanted) => unionOf(wanted, referencesOf(condition)),
  isPure: () => true,
  start({ condition }, node) {
    const lambda = node.compile(condition);
    return {
      point(point) {
        if (lambda.test(point)) node.emit(point);
      },
    };
  },
});

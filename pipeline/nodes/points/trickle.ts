import { defineNode } from '../../graph/declaration.js';

export const trickle = defineNode({
  name: 'trickle',
  doc: "Sends each point of a batch on its own, with the batch's name and grouping.",
  edges: [{ in: 'batch', out: 'stream' }],
  args: {},
  props: {},
  example: {
    script: `stream|from()|window().periodCount(3).everyCount(3)|top(2, 'ms').usePointTimes()|trickle()`,
    input: ['web,host=a ms=4 1', 'web,host=b ms=9 2', 'web,host=c ms=7 3'],
    output: ['web,host=b top=9 2', 'web,host=c top=7 3'],
  },
  reads: (_, wanted) => wanted,
  start: (_, node) => ({
    batch({ series, points }) {
      for (const point of points) node.emit(point.withSeries(point.series.outOf(series)));
    },
  }),
});

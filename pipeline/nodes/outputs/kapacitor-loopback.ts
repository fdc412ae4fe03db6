import { defineNode, NO_CHILDREN } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import type { Point } from '../../model/point.js';
import { addressedTo, destinationProps } from './destination.js';

export const kapacitorLoopback = defineNode({
  name: 'kapacitorLoopback',
  kind: 'kapacitor_loopback',
  doc: 'Hands each point to the tasks that read a database and retention policy, as if it had been written there. A point that keeps coming back, because tasks feed each other in a ring, is dropped with an error.',
  edges: NO_CHILDREN,
  args: {},
  props: {
    ...destinationProps,
    database: t.name('The database that other tasks read.'),
    retentionPolicy: t.name('Its retention policy.'),
  },
  example: {
    script: `stream|from()|kapacitorLoopback().database('derived').retentionPolicy('autogen').tag('pass', '2')`,
    input: ['cpu idle=90 1'],
    output: [],
  },
  check({ database, retentionPolicy }, { dbrps }) {
    const isRead = dbrps.some(({ db, rp }) => db === database && rp === retentionPolicy);
    return isRead ? `would loop: the task itself reads "${database}"."${retentionPolicy}"` : undefined;
  },
  touchesOtherTasks: () => true,
  start(settings, node) {
    const loopBack = node.service('loopback');
    const addressed = addressedTo(settings);
    const written = node.counter('points_written');
    const write = (point: Point): void => {
      loopBack(point.retain());
      written.value++;
    };
    return {
      point: (point) => write(addressed(point)),
      batch(batch) {
        node.mapPoints(batch, (point) => write(addressed(point, batch)));
      },
    };
  },
});

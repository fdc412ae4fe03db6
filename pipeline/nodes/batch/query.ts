import { defineNode } from '../../graph/declaration.js';
import type { Graph } from '../../graph/graph.js';
import type { Batch } from '../../model/batch.js';
import { BatchQuery } from './batch-query.js';
import { Poller } from './poller.js';
import { type QuerySettings, queryArgs, queryProps } from './settings.js';

export const query = defineNode({
  name: 'query',
  doc: 'Asks InfluxDB on a schedule for a range of time, and sends each series of the answer as a batch. Every number is a float, and nulls are left out. The statement and the schedule are checked when the task starts. Runs that were missed while the server was down are made up, up to `[journal] catch-up-runs`.',
  edges: [{ in: 'batch', out: 'batch' }],
  onlyAfter: ['batch'],
  followsSource: true,
  args: queryArgs,
  props: queryProps,
  example: {
    script: `batch|query('SELECT max(idle) FROM "db"."autogen".cpu').period(10s).every(10s)`,
    input: ['wait 10s', 'wait 10s'],
    output: ['batch cpu 10', '  cpu max=25 0', 'batch cpu 20', '  cpu max=25 10'],
  },
  start(settings, node) {
    const batches = node.counter('batches_queried');
    const points = node.counter('points_queried');
    const send = (batch: Batch): void => {
      batches.value++;
      points.value += batch.rows.size;
      node.emitBatch(batch);
    };
    if (node.isReplay) return { batch: send };
    const batchQuery = new BatchQuery(settings, node.dbrps);
    // An unknown cluster keeps the task from starting.
    node.service('influx').reader(settings.cluster);
    return new Poller(batchQuery, send, node);
  },
});

/**
 * A task's queries in the script's order, which is also how `RunningTask.feed` numbers them.
 * Throws if a statement, its sources or a schedule are refused.
 */
export function queriesOf(graph: Graph): BatchQuery[] {
  return graph.nodes
    .filter((node) => node.declaration === query.name)
    .map((node) => new BatchQuery(node.settings as QuerySettings, graph.dbrps));
}

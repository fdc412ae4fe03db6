import { z } from 'zod';
import type { GraphNode } from '../../pipeline/graph/graph.js';
import { Batch, pointsOf } from '../../pipeline/model/batch.js';
import { SECOND } from '../../pipeline/model/duration.js';
import type { Point } from '../../pipeline/model/point.js';
import { httpOut } from '../../pipeline/nodes/outputs/http-out.js';
import type { Peek } from '../../server/insight/peek.js';
import type { Server } from '../../server/server.js';
import { positiveDuration } from '../common.js';
import { type Route, route } from '../rest/route.js';
import { whileCallerWaits } from './caller-gone.js';

const peekQuery = z.object({
  limit: z.coerce.number().int().min(1).max(100).default(10),
  wait: positiveDuration.refine((wait) => wait <= 30 * SECOND, 'must be at most 30s').default(3 * SECOND),
});

function nodeJson({ name, declaration, parents, input, isObserver, at, settings }: GraphNode): unknown {
  const path =
    declaration === httpOut.name ? String(settings.path).split('/').filter(Boolean).join('/') : undefined;
  return {
    name,
    kind: declaration,
    parents,
    input,
    observer: isObserver,
    line: at.line,
    column: at.column,
    path,
  };
}

function pointJson({ time, series, fields }: Point): unknown {
  const values = new Map(fields.list().map(({ name, value }) => [name, value]));
  return { time, tags: new Map(series.tags.entries()), fields: values };
}

function messageJson({ message, size }: Peek['messages'][number]): unknown {
  const { name, group, tags } = message.series;
  return {
    type: message instanceof Batch ? 'batch' : 'point',
    name,
    time: message.time,
    group: group.id,
    tags: new Map(tags.entries()),
    size,
    points: pointsOf(message).map(pointJson),
  };
}

export function nodeRoutes({ tasks, nodes }: Server, closing: AbortSignal): Route[] {
  return [
    route({
      method: 'GET',
      path: '/task-nodes/:id',
      doc: "Lists a task's nodes, each after its parents.",
      handle({ params }) {
        const { record, running, graph } = tasks.get(params.id);
        const shown = running?.graph ?? graph;
        return { task: record.id, type: shown?.type ?? record.type, nodes: shown?.nodes.map(nodeJson) ?? [] };
      },
    }),
    route({
      method: 'GET',
      path: '/task-nodes/:task/:node/peek',
      doc: 'Waits for the next points or batches to leave a node.',
      query: peekQuery,
      async handle({ params, query, caller }) {
        const { wanted, messages } = await whileCallerWaits(caller, closing, (signal) =>
          nodes.peek({ ...params, ...query }, signal),
        );
        const fields = wanted === 'all' ? wanted : [...wanted];
        return { ...params, 'wanted-fields': fields, messages: messages.map(messageJson) };
      },
    }),
  ];
}

import type { Clock } from '../../pipeline/clock.js';
import type { Catalog } from '../../pipeline/graph/catalog.js';
import type { GraphNode } from '../../pipeline/graph/graph.js';
import { Batch, type Message, pointsOf } from '../../pipeline/model/batch.js';
import type { Duration } from '../../pipeline/model/duration.js';
import type { FieldSet } from '../../pipeline/model/field-set.js';
import type { Engine } from '../../pipeline/run/engine.js';
import { wantedFields } from '../../pipeline/run/plan.js';
import type { RunningTask } from '../../pipeline/run/running-task.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import { NotFound } from '../errors.js';
import { measurementOf, readersOf } from './readers.js';

const POINTS_OF_A_BATCH = 20;

export interface PeekParts {
  /** The one that runs the task. */
  readonly engine: Engine;
  readonly clock: Clock;
  readonly catalog: Catalog;
}

export interface PeekRequest {
  readonly task: string;
  readonly node: string;
  readonly limit: number;
  readonly wait: Duration;
}

export interface Peek {
  readonly wanted: FieldSet;
  /** `size` counts the points of a batch before it was cut. */
  readonly messages: readonly { readonly message: Message; readonly size: number }[];
}

/** The next messages to leave a node. */
export async function peek(
  parts: PeekParts,
  running: RunningTask,
  request: PeekRequest,
  signal: AbortSignal,
): Promise<Peek> {
  const node = nodeOf(running, request);
  const messages: Peek['messages'][number][] = [];
  let finish = (): void => {};
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const stops = listen(parts, running, node, (message) => {
    if (messages.length < request.limit) messages.push(sampleOf(message));
    if (messages.length >= request.limit) finish();
  });
  stops.push(parts.clock.at(parts.clock.now().plus(request.wait), finish));
  signal.addEventListener('abort', finish);
  if (!signal.aborted) await finished;
  for (const stop of stops) stop();
  return { wanted: wantedFields(running.graph, parts.catalog).get(node.name) ?? 'all', messages };
}

function nodeOf({ graph: { nodes } }: RunningTask, { task, node }: PeekRequest): GraphNode {
  const found = nodes.find(({ name }) => name === node);
  if (found) return found;
  const names = nodes.map(({ name }) => name);
  throw new NotFound(`task ${task} has no node ${node}${didYouMean(node, names)}`);
}

/** Gives the ways to stop. A source runs nothing itself: the router or the queries stand in for it. */
function listen(
  { engine }: PeekParts,
  task: RunningTask,
  node: GraphNode,
  listener: (message: Message) => void,
): (() => void)[] {
  if (node.parents.length > 0) return [task.observe(node.name, listener)];
  const readers = readersOf(task.graph);
  if (task.graph.type === 'batch') return readers.map(({ name }) => task.observe(name, listener));
  const names = readers.map(measurementOf);
  return [engine.tap({ dbrps: task.graph.dbrps, measurements: names.includes('') ? [] : names }, listener)];
}

function sampleOf(message: Message): Peek['messages'][number] {
  const points = pointsOf(message);
  const kept =
    message instanceof Batch ? message.withPoints(points.slice(-POINTS_OF_A_BATCH)) : message.retain();
  return { message: kept, size: points.length };
}

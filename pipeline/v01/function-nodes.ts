import { PointError } from '../errors.js';
import { defineNode, type NodeDeclaration, SAME_EDGE, TO_STREAM } from '../graph/declaration.js';
import { type FieldLiteral, t } from '../graph/params.js';
import { Batch, type Message } from '../model/batch.js';
import { Point } from '../model/point.js';
import { saved } from '../model/saved.js';
import type { NodeContext, Operator } from '../run/operator.js';
import { type Conclusion, SerialQueue } from '../run/serial-queue.js';
import { type AnsweredPoint, formatRequest, parseAnswer } from './function-protocol.js';
import { MAP_NODE, REDUCE_NODE } from './map-reduce.js';

const WINDOWED = 'stream|from()|window().period(10s).every(10s).align()';
const SAMPLES = ['cpu idle=90 1', 'cpu idle=70 2', 'cpu idle=50 10'];

interface Settings {
  readonly file: string;
  readonly args: readonly FieldLiteral[];
}

/** The nodes that run custom functions. `problemWith` gives the host's reason to refuse a file. */
export function customFunctionNodes(problemWith: (file: string) => string | undefined): NodeDeclaration[] {
  const args = {
    file: t.name('A program in the functions folder.').check(problemWith),
    args: t.fieldValue('What the program gets as `args`.').many(),
  };
  const map = defineNode({
    name: MAP_NODE,
    usesMachine: true,
    doc: 'Hands each batch or point to a program, and passes on the points of its answer, a batch as a batch. What awaits an answer is asked again after a restart; what the program itself remembers is lost. Not in Kapacitor.',
    edges: SAME_EDGE,
    args,
    props: {},
    example: {
      script: `${WINDOWED}|${MAP_NODE}('mapFunction.py', 'idle')`,
      input: SAMPLES,
      output: ['batch cpu 10', '  cpu value=10 1', '  cpu value=30 2'],
    },
    start: (settings, node) => asking(settings, node, { keepsBatches: true }),
  });
  const reduce = defineNode({
    name: REDUCE_NODE,
    usesMachine: true,
    doc: 'Hands each batch or point to a program, and passes on the points of its answer as a stream. What awaits an answer is asked again after a restart; what the program itself remembers is lost. Not in Kapacitor.',
    edges: TO_STREAM,
    args,
    props: {},
    example: {
      script: `${WINDOWED}|${REDUCE_NODE}('reduceFunction.py', 'idle')`,
      input: SAMPLES,
      output: ['cpu samples=2i,value=80 10'],
    },
    start: (settings, node) => asking(settings, node, { keepsBatches: false }),
  });
  return [map, reduce];
}

function asking({ file, args }: Settings, node: NodeContext, mode: { keepsBatches: boolean }): Operator {
  const program = node.service('functions').open(file, {
    onError: (error) => node.fail(error),
    onLog: (text) => node.log('info', 'function log', { file, text }),
  });
  const begin = async (message: Message): Promise<Conclusion> => {
    const answer = await program.ask(formatRequest(message, args), parseAnswer);
    if (answer instanceof PointError) throw new PointError(`${file}: ${answer.message}`);
    const points = answer.map((answered) => pointFor(message, answered));
    return () => {
      if (mode.keepsBatches && message instanceof Batch) node.emitBatch(message.withPoints(points));
      else for (const point of points) node.emit(point);
    };
  };
  const queue = new SerialQueue({ schema: saved.message, clock: program.clock, begin }, node);
  const ask = (message: Message): void => queue.add(message.retain());
  return {
    ...queue.hooks,
    point: ask,
    batch: ask,
    async suspend() {
      await queue.hooks.suspend();
      await program.close(Promise.resolve());
    },
    finish: () => program.close(queue.drained()),
    release() {
      queue.hooks.release();
      program.kill?.();
    },
  };
}

/** The point stays in the group of the question, whatever tags the answer gives. */
function pointFor({ series, time }: Message, answered: AnsweredPoint): Point {
  const tags = answered.tags?.with(series.group.tags.entries());
  return new Point(tags ? series.with({ tags }) : series, answered.time ?? time, answered.fields);
}

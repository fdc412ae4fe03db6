// Runs scripts on the real engine and the virtual clock, and writes down what comes out as lines of text.

import { expect } from 'vitest';
import type { AlertEvent } from '../../pipeline/alert/event.js';
import { createCatalog } from '../../pipeline/catalog.js';
import type { Catalog } from '../../pipeline/graph/catalog.js';
import { compileScript } from '../../pipeline/graph/compile.js';
import { type Graph, isDeclared } from '../../pipeline/graph/graph.js';
import { taskVars } from '../../pipeline/graph/task-vars.js';
import { Batch, type Message } from '../../pipeline/model/batch.js';
import { parseDuration } from '../../pipeline/model/duration.js';
import type { Field } from '../../pipeline/model/fields.js';
import type { Point } from '../../pipeline/model/point.js';
import type { Series } from '../../pipeline/model/series.js';
import type { Time } from '../../pipeline/model/time.js';
import { Engine } from '../../pipeline/run/engine.js';
import type { RunningTask } from '../../pipeline/run/running-task.js';
import { savedTask } from '../../pipeline/run/saved-task.js';
import type { Services } from '../../pipeline/run/services.js';
import { flatStatistics } from '../../pipeline/run/statistics.js';
import { formatFloat } from '../../pipeline/text/float.js';
import { VirtualClock } from '../../pipeline/virtual-clock.js';
import { recordingServices } from './recording-services.js';

export interface RigOptions {
  vars?: object;
  catalog?: Catalog;
  /** Replace or add to the services that only write down what they are asked. */
  services?: Services;
}

export const compile = (script: string, { vars = {}, catalog = createCatalog() }: RigOptions = {}) =>
  compileScript(script, {
    catalog,
    clock: new VirtualClock(),
    vars: taskVars.parse(vars),
    dbrps: [{ db: 'db', rp: 'autogen' }],
  });

export class Rig {
  /** What left each task's last node, and what went to the services. */
  readonly output: string[] = [];
  readonly events: AlertEvent[] = [];
  readonly logs: Record<string, unknown>[] = [];
  readonly engine: Engine;
  task!: RunningTask;

  constructor(
    options: RigOptions = {},
    readonly clock = new VirtualClock(),
  ) {
    this.engine = new Engine(options.catalog ?? createCatalog(), {
      clock,
      services: { ...recordingServices(this.output, this.events), ...options.services },
      log: (level, message, fields) => this.logs.push({ level, message, ...fields }),
    });
  }

  static async start(script: string, options?: RigOptions) {
    const rig = new Rig(options);
    await rig.start(compile(script, options));
    return rig;
  }

  async start(graph: Graph, state?: unknown, id = 'task') {
    const restoration =
      state === undefined ? undefined : { snapshot: savedTask.parse(state), onLoss: expect.fail };
    this.task = await this.engine.start(id, graph, { restoration });
    const last = graph.nodes.findLast(isDeclared);
    if (last) this.task.observe(last.name, (message) => this.output.push(...show(message)));
    return this.task;
  }

  /** A step is a line with its time in seconds, which the clock follows, or `wait 10s`. */
  async play(...steps: readonly string[]) {
    for (const step of steps) {
      const wait = step.startsWith('wait ') ? parseDuration(step.slice(5)) : undefined;
      if (wait === undefined) this.write(step);
      else this.clock.advance(wait);
      await new Promise(setImmediate);
    }
  }

  write(lines: string, database = 'db') {
    const options = { database, retentionPolicy: 'autogen', precision: 's', now: this.clock.now() } as const;
    const reader = this.engine.reader(Buffer.from(lines), options);
    reader.read(Number.POSITIVE_INFINITY, (point) => {
      this.clock.advanceTo(point.time);
      this.engine.write(point);
    });
    if (reader.errors[0]) throw new Error(`bad test input: ${reader.errors[0].cause}`);
  }

  statistics(node: string) {
    const statistics = this.task.statistics().nodes.get(node);
    if (!statistics) throw new Error(`there is no node ${node}`);
    return Object.fromEntries(flatStatistics(statistics));
  }
}

/** Like line protocol in seconds, but it shows empty tags and nulls, and a batch above its points. */
export function show(message: Message): string[] {
  if (!(message instanceof Batch)) return [showPoint(message)];
  const { series, time, points } = message;
  return [
    `batch ${showSeries(series)} ${showTime(time)}`,
    ...points.map((point) => `  ${showPoint(point, series.name)}`),
  ];
}

function showPoint({ series, fields, time }: Point, name = series.name) {
  return `${showSeries(series, name)} ${fields.list().map(showField).join(',')} ${showTime(time)}`;
}

function showSeries(series: Series, name = series.name) {
  return [name, ...series.tags.entries().map((pair) => pair.join('='))].join(',');
}

function showField({ name, type, value }: Field) {
  if (type === 'float') return `${name}=${formatFloat(value as number)}`;
  if (type === 'int' || type === 'duration') return `${name}=${value}${type === 'int' ? 'i' : 'ns'}`;
  return `${name}=${JSON.stringify(value)}`;
}

const showTime = ({ seconds, nanos }: Time) => String(seconds + nanos / 1e9);

import type { AlertEvent } from '../../../pipeline/alert/event.js';
import type { Graph } from '../../../pipeline/graph/graph.js';
import { LineReader } from '../../../pipeline/line-protocol/reader.js';
import { SeriesTable } from '../../../pipeline/line-protocol/series-table.js';
import { Batch, type Message } from '../../../pipeline/model/batch.js';
import { Fields } from '../../../pipeline/model/fields.js';
import { Point } from '../../../pipeline/model/point.js';
import type { RowForm } from '../../../pipeline/model/row-form.js';
import { Series } from '../../../pipeline/model/series.js';
import { Time } from '../../../pipeline/model/time.js';
import type { InfluxWrite } from '../../../pipeline/nodes/outputs/influx-service.js';
import { Engine } from '../../../pipeline/run/engine.js';
import type { RunningTask } from '../../../pipeline/run/running-task.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import { failuresOf, type NodeFailure, selectedNothing } from '../task-facts.js';
import { offlineServices, type Workbench } from '../workbench.js';
import type { Feed } from './feed.js';
import { BadTest } from './format.js';

const MOST_TIMERS = 1_000_000;

/** All that a task did. */
export interface Observed {
  readonly alerts: readonly AlertEvent[];
  readonly writes: readonly Point[];
  readonly httpOut: ReadonlyMap<string, readonly Point[]>;
  readonly nodes: ReadonlyMap<string, readonly Point[]>;
  readonly failures: readonly NodeFailure[];
  readonly selectedNothing: boolean;
}

interface Setup {
  readonly taskId: string;
  readonly graph: Graph;
  readonly workbench: Workbench;
  /** The nodes whose points are wanted. */
  readonly watched: readonly string[];
}

/** Runs a task as a server would. It is not stopped, so what a join or a window still holds at the end stays there. */
export async function observe(feed: Feed, { taskId, graph, workbench, watched }: Setup): Promise<Observed> {
  const alerts: AlertEvent[] = [];
  const writes: InfluxWrite[] = [];
  const services = offlineServices(workbench, {
    onAlert: (event) => void alerts.push(event),
    onWrite: (write) => void writes.push(write),
  });
  const clock = new VirtualClock(feed.start);
  const engine = new Engine(workbench.catalog, { clock, services, log() {}, isReplay: true });
  const task = await engine.start(taskId, graph);
  try {
    const nodes = new Map(watched.map((name) => [name, [] as Message[]]));
    for (const [name, messages] of nodes) task.observe(name, (message) => messages.push(message));
    await deliver(feed, engine, task, clock);
    await task.suspend();
    return {
      alerts,
      writes: writes.flatMap(pointsWritten),
      httpOut: new Map(task.outputPaths.map((path) => [path, pointsServed(task.output(path))])),
      nodes: new Map([...nodes].map(([name, messages]) => [name, messages.flatMap(pointsSent)])),
      failures: failuresOf(task),
      selectedNothing: feed.cues.length > 0 && selectedNothing(task),
    };
  } finally {
    task.release();
  }
}

async function deliver(
  { cues, end }: Feed,
  engine: Engine,
  task: RunningTask,
  clock: VirtualClock,
): Promise<void> {
  let timers = 0;
  const reach = async (time: Time): Promise<void> => {
    while (!clock.stepTowards(time)) {
      if (++timers > MOST_TIMERS)
        throw new BadTest([], `over ${MOST_TIMERS} timers fire; make the test shorter`);
      await task.caughtUp();
    }
  };
  for (const { message, time, query } of cues) {
    await reach(time);
    if (message instanceof Batch) task.feed(query, message);
    else engine.write(message);
    await task.caughtUp();
  }
  await reach(end);
}

function pointsSent(message: Message): Point[] {
  if (!(message instanceof Batch)) return [message];
  const { name, tags } = message.series;
  return message.points.map((point) =>
    point.withSeries(new Series({ name, tags: tags.with(point.series.tags.entries()) })),
  );
}

function pointsWritten({ lines, database, retentionPolicy, precision }: InfluxWrite): Point[] {
  const points: Point[] = [];
  const options = { database, retentionPolicy, precision, now: Time.EPOCH };
  const reader = new LineReader(Buffer.from(lines.join('\n')), options, new SeriesTable());
  reader.read(Number.POSITIVE_INFINITY, (point) => points.push(point));
  return points;
}

function pointsServed(output: unknown): Point[] {
  const { series } = output as { series: RowForm[] | null };
  return (series ?? []).flatMap(({ name, tags, rows }) =>
    rows.map(({ time, cells }) => {
      const fields = Fields.of(cells.filter((cell) => cell !== undefined));
      return new Point(new Series({ name, tags }), time, fields);
    }),
  );
}

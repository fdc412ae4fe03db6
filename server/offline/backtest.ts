import type { AlertEvent } from '../../pipeline/alert/event.js';
import type { Graph } from '../../pipeline/graph/graph.js';
import { type Message, pointsOf } from '../../pipeline/model/batch.js';
import { SECOND } from '../../pipeline/model/duration.js';
import type { Time } from '../../pipeline/model/time.js';
import type { Footage } from '../../store/recordings/footage.js';
import { play } from '../replays/playback.js';
import { describeFailure, failuresOf, NOTHING_SELECTED, selectedNothing } from './task-facts.js';
import { offlineServices, type Workbench } from './workbench.js';

/** Seconds, milliseconds and microseconds that are read as nanoseconds all land before this. */
const SUSPECT_SECONDS = 30 * 86_400;

export interface BacktestSetup {
  readonly taskId: string;
  readonly graph: Graph;
  readonly workbench: Workbench;
  /** Gets the events since its last call. The input waits for it. */
  show(events: readonly AlertEvent[], soFar: Extent): Promise<void>;
}

/** How much data there was. */
export class Extent {
  points = 0;
  /** Those that came after a later one. */
  latePoints = 0;
  first: Time | undefined = undefined;
  last: Time | undefined = undefined;
  /** A time whose fraction of a second has as many digits as any. */
  finest: Time | undefined = undefined;
  private step = SECOND;

  add({ time }: Message): void {
    while (time.nanos % this.step !== 0) {
      this.step /= 10;
      this.finest = time;
    }
    this.points++;
    if (!this.last || !time.isBefore(this.last)) this.last = time;
    else this.latePoints++;
    if (!this.first || time.isBefore(this.first)) this.first = time;
  }
}

export interface BacktestResult {
  readonly extent: Extent;
  /** Reasons why the events may not be those that were meant. */
  readonly notes: readonly string[];
}

/** Runs footage through a task on the data's own clock, holding only a slice of it at a time. */
export async function backtest(footage: Footage, setup: BacktestSetup): Promise<BacktestResult> {
  const { taskId, graph, workbench } = setup;
  const events: AlertEvent[] = [];
  const extent = new Extent();
  const showEvents = (): Promise<void> => setup.show(events.splice(0), extent);
  const services = offlineServices(workbench, { onAlert: (event) => void events.push(event) });
  const task = await play(measured(footage, extent), {
    taskId,
    graph,
    catalog: workbench.catalog,
    host: { clock: workbench.clock, services, log() {} },
    clock: 'fast',
    keepsTimes: true,
    signal: new AbortController().signal,
    catchUp: showEvents,
  }).finally(showEvents);
  const { points, latePoints, first, last } = extent;
  const looksMisread = first && last && first.seconds >= 1 && last.seconds < SUSPECT_SECONDS;
  const notes = [
    points > 0 && selectedNothing(task) && NOTHING_SELECTED,
    looksMisread && 'all the times lie in January 1970; if they are not nanoseconds, give -precision',
    footage.type === 'stream' &&
      latePoints > 0 &&
      `${latePoints} of the points came after a later one, which upsets windows, joins and timers; -sort mends that`,
    ...failuresOf(task).map(describeFailure),
  ];
  return { extent, notes: notes.filter((note) => typeof note === 'string') };
}

function measured(footage: Footage, extent: Extent): Footage {
  if (footage.type === 'stream')
    return { ...footage, points: counting(footage.points, (all) => all, extent) };
  return { ...footage, queries: footage.queries.map((batches) => counting(batches, pointsOf, extent)) };
}

async function* counting<Item>(
  items: AsyncIterable<Item>,
  pointsIn: (item: Item) => readonly Message[],
  extent: Extent,
): AsyncGenerator<Item> {
  for await (const item of items) {
    for (const point of pointsIn(item)) extent.add(point);
    yield item;
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Catalog } from '../../pipeline/graph/catalog.js';
import type { Graph } from '../../pipeline/graph/graph.js';
import { Batch } from '../../pipeline/model/batch.js';
import { Engine } from '../../pipeline/run/engine.js';
import type { RunningTask } from '../../pipeline/run/running-task.js';
import type { Host } from '../../pipeline/run/services.js';
import type { Footage } from '../../store/recordings/footage.js';
import { FastClock, RealClock, type ReplayClock } from './clocks.js';
import { type Cue, clockTime, cuesOf, moved, pointTime } from './cues.js';

/** The API answers between slices. */
const SLICE_MS = 5;
/** Well below what a node that waits for I/O can queue. */
const MOST_STEPS_PER_SLICE = 2000;

export interface PlaybackSetup {
  readonly taskId: string;
  readonly graph: Graph;
  readonly catalog: Catalog;
  /** Its clock is the present time. The task gets one of its own. */
  readonly host: Host;
  readonly clock: 'fast' | 'real';
  /** Otherwise all times move by one amount, so that the first point is now. */
  readonly keepsTimes: boolean;
  readonly signal: AbortSignal;
  onStart?(task: RunningTask): void;
  /** Comes between the slices of a fast replay, once the task's nodes have caught up. */
  catchUp?(): Promise<void>;
}

/** Runs footage through a fresh copy of a task, in an engine of its own. Gives the copy once it has stopped. */
export async function play(footage: Footage, setup: PlaybackSetup): Promise<RunningTask> {
  const { taskId, graph, catalog, host, signal } = setup;
  const chunks = cuesOf(footage, graph);
  let task: RunningTask | undefined;
  try {
    // The task's timers count from the first point, so that must be known before it starts.
    let { value: cues } = await chunks.next();
    const now = host.clock.now();
    const first = cues?.[0];
    const shift = first && !setup.keepsTimes ? now.since(pointTime(first, 0)) : 0;
    const start = first ? clockTime(first, 0).plus(shift) : now;
    const clock = setup.clock === 'fast' ? new FastClock(start) : new RealClock(start, host.clock, signal);
    const engine = new Engine(catalog, { ...host, clock, isReplay: true });
    task = await engine.start(taskId, graph);
    setup.onStart?.(task);
    const feeder = new Feeder(engine, task, clock, setup);
    for (; cues; cues = (await chunks.next()).value) await feeder.feed(cues.map((cue) => moved(cue, shift)));
    await feeder.rest();
    return task;
  } finally {
    await task?.stop();
    await chunks.return(undefined);
    footage.close?.();
  }
}

function unlessAborted(work: Promise<void>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => resolve();
    if (signal.aborted) giveUp();
    signal.addEventListener('abort', giveUp);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
  });
}

class Feeder {
  private steps = 0;
  private sliceEnd = 0;

  constructor(
    private readonly engine: Engine,
    private readonly task: RunningTask,
    private readonly clock: ReplayClock,
    private readonly setup: PlaybackSetup,
  ) {}

  async feed(cues: readonly Cue[]): Promise<void> {
    let index = 0;
    for (let cue = cues[0]; cue; cue = cues[index]) {
      this.setup.signal.throwIfAborted();
      const isDue = this.clock.approach(cue);
      if (isDue === true) {
        this.deliver(cue);
        index++;
      } else if (isDue) await isDue;
      if (++this.steps >= MOST_STEPS_PER_SLICE || performance.now() > this.sliceEnd) await this.rest();
    }
  }

  async rest(): Promise<void> {
    await nextTurn();
    if (this.setup.clock === 'fast') {
      await unlessAborted(this.task.caughtUp(), this.setup.signal);
      await this.setup.catchUp?.();
    }
    this.steps = 0;
    this.sliceEnd = performance.now() + SLICE_MS;
  }

  private deliver({ message, query }: Cue): void {
    if (message instanceof Batch) this.task.feed(query, message);
    else this.engine.write(message);
  }
}

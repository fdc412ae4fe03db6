import { messageOf } from '../../pipeline/errors.js';
import type { Graph } from '../../pipeline/graph/graph.js';
import type { Duration } from '../../pipeline/model/duration.js';
import type { Time } from '../../pipeline/model/time.js';
import type { Engine } from '../../pipeline/run/engine.js';
import type { RunningTask } from '../../pipeline/run/running-task.js';
import type { Snapshot, StatePiece } from '../../pipeline/run/saved-task.js';
import type { Services } from '../../pipeline/run/services.js';
import type { SavedRun } from '../../store/journal/checkpoint.js';
import type { SwapEntry } from '../../store/journal/journal.js';
import type { RunRecord } from '../../store/tasks-table.js';
import type { RaisedEvents } from '../alerts/raised-events.js';
import type { RunKeeper } from '../execution.js';
import type { Log } from '../log.js';
import { Slices } from '../slices.js';
import type { Timeline } from './timeline.js';

/** One life of a task's nodes: from its start until it is disabled or reloaded, across restarts of the server. */
export interface Run {
  readonly record: RunRecord;
  readonly task: RunningTask;
  /** For one that is to start warm. `finish` comes just before its first point, and `cancel` in any case. */
  readonly warmUp?: { finish(time: Time): Promise<void>; cancel(): void };
}

export interface RunOptions {
  readonly snapshot?: Snapshot | undefined;
  readonly services?: Services;
}

interface RunParts {
  readonly engine: Engine;
  readonly timeline: Timeline;
  readonly raised: RaisedEvents;
  readonly log: Log;
}

/** The runs that take points. */
export class Runs implements RunKeeper {
  private readonly live = new Map<string, Run>();

  constructor(private readonly parts: RunParts) {}

  find(id: string): Run | undefined {
    return this.live.get(id);
  }

  list(): Run[] {
    return [...this.live.values()];
  }

  /** Starts a run that waits. Throws if it cannot start. */
  async prepare(record: RunRecord, graph: Graph, { snapshot, services }: RunOptions = {}): Promise<Run> {
    const { engine, raised, log } = this.parts;
    const onLoss = (err: string): void => log.write('error', 'state is lost', { task: record.taskId, err });
    const task = await engine.start(record.taskId, graph, {
      restoration: snapshot && { snapshot, onLoss },
      services: { alerts: raised.serviceFor(record.id), ...services },
      isPaused: true,
    });
    return { record, task };
  }

  /** Runs begin and end between two writes, so that each point goes to exactly one run of a task. */
  async swap(started: readonly Run[], stopped: readonly Run[], alongside?: () => void): Promise<void> {
    if (started.length + stopped.length === 0) return alongside?.();
    await this.parts.timeline.change(
      async (time): Promise<SwapEntry> => {
        for (const run of started) await this.finishWarmUp(run, time);
        // Even a new run has state: how long its timers have left.
        const states = started.map(({ record, task }) => ({ run: record, state: wholeState(task) }));
        return { kind: 'swap', time, started: states, stopped: stopped.map(({ record }) => record.id) };
      },
      () => {
        for (const { record } of stopped) this.remove(record.id);
        for (const run of started) this.add(run);
        alongside?.();
      },
    );
  }

  /** Like `remove`, it is not journaled: that is for `swap`. */
  add({ record, task }: Run): void {
    this.live.set(record.id, { record, task });
    task.resume();
  }

  remove(id: string): Run | undefined {
    const run = this.live.get(id);
    this.live.delete(id);
    run?.task.retire();
    return run;
  }

  skipDowntime(gap: Duration): void {
    for (const { task } of this.live.values()) task.skipDowntime(gap);
  }

  /** Call this in a turn of the timeline. A run that cannot be saved costs only its own state. */
  async capture(): Promise<SavedRun[]> {
    const slices = new Slices();
    const saved: SavedRun[] = [];
    for (const { record, task } of this.list()) {
      const report = (error: unknown): void =>
        this.parts.log.write('error', 'cannot save the state', {
          task: record.taskId,
          err: messageOf(error),
        });
      try {
        const { head, pieces } = task.snapshot();
        saved.push({ run: record, snapshot: { head, pieces: untilFailure(pieces, report) } });
      } catch (error) {
        report(error);
      }
      if (slices.isOver) await slices.rest();
    }
    return saved;
  }

  /** The task is stored as enabled by now, so it starts even if that has to be cold. */
  private async finishWarmUp({ record, warmUp }: Run, time: Time): Promise<void> {
    try {
      await warmUp?.finish(time);
    } catch (error) {
      this.parts.log.write('error', 'cannot start warm', { task: record.taskId, err: messageOf(error) });
    } finally {
      warmUp?.cancel();
    }
  }
}

function wholeState(task: RunningTask): Snapshot & { pieces: StatePiece[] } {
  const { head, pieces } = task.snapshot();
  return { head, pieces: [...pieces] };
}

function* untilFailure<Item>(items: Iterable<Item>, onError: (error: unknown) => void): Generator<Item> {
  try {
    yield* items;
  } catch (error) {
    onError(error);
  }
}

import { messageOf } from '../../pipeline/errors.js';
import type { Graph } from '../../pipeline/graph/graph.js';
import type { Duration } from '../../pipeline/model/duration.js';
import { type Change, put, remove, type Store } from '../../store/store.js';
import { type TaskRecord, tasksTable } from '../../store/tasks-table.js';
import { Refused, Unavailable } from '../errors.js';
import type { RunKeeper, RunView } from '../execution.js';
import { KeyedLock } from '../keyed-lock.js';
import type { Log } from '../log.js';
import { type Compiler, compileDefinition } from './definition.js';
import { isUpToDate, type Revision } from './revision.js';
import { Task } from './task.js';

export interface TaskParts {
  readonly store: Store;
  readonly runs: RunKeeper;
  readonly compiler: Compiler;
  readonly log: Log;
  warmedUp(run: RunView, past: Duration): Promise<RunView>;
  /** A task was disabled, restarted, renamed or deleted, so its state is of no more use. A shutdown does not call this. */
  onStopped(id: string): Promise<void>;
  /** A task's id is no longer in use. */
  onRemoved(id: string): Promise<void>;
}

/** What is stored, and takes effect, together with some revisions. */
interface Companion {
  readonly changes: readonly Change[];
  onStored(): void;
}

/** Keeps the stored tasks and their running copies in step. Changes are made inside `locked`. */
export class TaskSet {
  private readonly tasks = new Map<string, Task>();
  private readonly lock = new KeyedLock();
  private isClosed = false;

  constructor(private readonly parts: TaskParts) {}

  get byId(): ReadonlyMap<string, Task> {
    return this.tasks;
  }

  /** Takes up the runs that were recovered, and starts the other enabled tasks. */
  async load(): Promise<void> {
    const { store, runs } = this.parts;
    const prepared: RunView[] = [];
    for await (const [id, record] of store.entries(tasksTable))
      this.tasks.set(id, await this.loadTask(record, prepared));
    await runs.swap(prepared, []);
  }

  async locked<Result>(ids: readonly string[], work: () => Promise<Result>): Promise<Result> {
    if (this.isClosed) throw new Unavailable('the server is shutting down');
    return this.lock.run(ids, work);
  }

  /**
   * Makes all the revisions or none. The new copies wait while the old ones work on, and once the commit is
   * through they change places in one step, so that each point goes to exactly one of them.
   */
  async apply(revisions: readonly Revision[], companion?: Companion): Promise<void> {
    const copies = new Map<Revision, RunView>();
    try {
      await this.prepareAll(revisions, copies);
      const changes = [...revisions.flatMap(changesOf), ...(companion?.changes ?? [])];
      await this.parts.store.commit(changes, { sync: true });
    } catch (error) {
      await Promise.all([...copies].map(([{ record }, copy]) => this.discard(record.id, copy)));
      throw error;
    }
    const ended = revisions.filter(endsRun).flatMap(({ old }) => old.run ?? []);
    await this.parts.runs.swap([...copies.values()], ended, () => {
      companion?.onStored();
      for (const revision of revisions) this.takeOver(revision, copies.get(revision));
    });
    await Promise.all(revisions.map((revision) => this.cleanUpAfter(revision)));
  }

  async delete(id: string): Promise<void> {
    const task = this.tasks.get(id);
    if (!task) return;
    await this.parts.store.commit([remove(tasksTable, id)], { sync: true });
    await this.parts.runs.swap([], task.run ? [task.run] : [], () => this.tasks.delete(id));
    await this.stop(task);
    await this.parts.onRemoved(id);
  }

  /** Lets the changes that are under way end, and takes no more. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.lock.idle();
  }

  /** Even after a failure it waits for the others, so that `copies` holds all that have started. */
  private async prepareAll(revisions: readonly Revision[], copies: Map<Revision, RunView>): Promise<void> {
    const outcomes = await Promise.allSettled(revisions.map((revision) => this.prepare(revision, copies)));
    const failure = outcomes.find((outcome) => outcome.status === 'rejected');
    if (failure) throw failure.reason;
  }

  private async prepare(revision: Revision, copies: Map<Revision, RunView>): Promise<void> {
    const { old, record, graph, starts, warmStart } = revision;
    if (!starts || !graph || !record.run) return;
    // The new copy must not take up what the old one has saved.
    if (old.running) await this.parts.onStopped(record.id);
    try {
      const copy = await this.parts.runs.prepare(record.run, graph);
      copies.set(revision, copy);
      if (warmStart !== undefined) copies.set(revision, await this.parts.warmedUp(copy, warmStart));
    } catch (error) {
      throw new Refused(`task ${record.id}: ${messageOf(error)}`, { cause: error });
    }
  }

  /** One that cannot start shows why, and keeps no other from it. A run that is new is added to `prepared`. */
  private async loadTask(record: TaskRecord, prepared: RunView[]): Promise<Task> {
    const { runs, compiler, log } = this.parts;
    let run = record.run && runs.find(record.run.id);
    let graph: Graph | undefined;
    try {
      const isAsStored = record.run !== undefined && isUpToDate(record.run, record);
      graph = (isAsStored ? run?.task.graph : undefined) ?? compileDefinition(record, {}, compiler);
      if (record.run && !run) {
        run = await runs.prepare(
          record.run,
          isAsStored ? graph : compileDefinition(record.run, {}, compiler),
        );
        prepared.push(run);
      }
      if (run) log.write('info', 'started task', { task: record.id });
      return new Task(record, graph, run?.task);
    } catch (error) {
      log.write('error', 'cannot load a task', { task: record.id, err: messageOf(error) });
      return new Task(record, graph, run?.task, messageOf(error));
    }
  }

  private takeOver({ old, record, graph }: Revision, copy: RunView | undefined): void {
    const run = copy ?? (record.status === 'enabled' ? old.run : undefined);
    this.tasks.delete(old.record.id);
    this.tasks.set(record.id, new Task(record, graph, run?.task, graph ? '' : old.loadError));
  }

  private async cleanUpAfter(revision: Revision): Promise<void> {
    const { old, record, starts } = revision;
    const isRenamed = record.id !== old.record.id;
    // A task that could not start at first keeps what its agents had saved.
    if (endsRun(revision) && (old.run || isRenamed || !starts)) await this.stop(old);
    if (starts) this.parts.log.write('info', 'started task', { task: record.id });
    if (isRenamed) await this.parts.onRemoved(old.record.id);
  }

  private async stop({ record, run }: Task): Promise<void> {
    if (record.status === 'disabled') return;
    await this.discard(record.id, run);
    this.parts.log.write('info', 'stopped task', { task: record.id });
  }

  private async discard(id: string, run: RunView | undefined): Promise<void> {
    run?.warmUp?.cancel();
    await run?.task.stop();
    await this.parts.onStopped(id);
  }
}

function endsRun({ record, starts }: Revision): boolean {
  return starts || record.status === 'disabled';
}

function changesOf({ old, record }: Revision): Change[] {
  const removals = record.id === old.record.id ? [] : [remove(tasksTable, old.record.id)];
  return [...removals, put(tasksTable, record.id, record)];
}

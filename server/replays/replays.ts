import { v4 as uuid } from 'uuid';
import type { Catalog } from '../../pipeline/graph/catalog.js';
import type { Graph } from '../../pipeline/graph/graph.js';
import type { RunningTask } from '../../pipeline/run/running-task.js';
import type { Host, Services } from '../../pipeline/run/services.js';
import { flatStatistics } from '../../pipeline/run/statistics.js';
import type { Footage } from '../../store/recordings/footage.js';
import { type ReplayRecord, replaysTable } from '../../store/replay-tables.js';
import type { Store } from '../../store/store.js';
import type { Alerts } from '../alerts/alerts.js';
import { LIVE } from '../alerts/topic.js';
import type { Basics } from '../basics.js';
import { Refused } from '../errors.js';
import type { Selection } from '../ids.js';
import { Jobs, type Run, type WithProgress } from '../recordings/jobs.js';
import type { Past, QueryRequest, TimeRange } from '../recordings/past.js';
import type { Recordings } from '../recordings/recordings.js';
import { batchGraphOf, graphOf } from '../recordings/task-graph.js';
import { Task } from '../tasks/task.js';
import type { Tasks } from '../tasks/tasks.js';
import { Outputs } from './outputs.js';
import { play } from './playback.js';
import { ReplayAlerts } from './replay-alerts.js';

export type Replay = WithProgress<ReplayRecord>;

type Settings = Pick<ReplayRecord, 'id' | 'task' | 'clock' | 'keepsTimes' | 'isDryRun'>;

/** Without an id, the replay gets a UUID. */
export type ReplayRequest = Omit<Settings, 'id'> & { readonly id: string | undefined };

type FootageSource = (signal: AbortSignal) => Footage | Promise<Footage>;

interface ReplayParts extends Basics {
  readonly store: Store;
  readonly catalog: Catalog;
  readonly tasks: Tasks;
  readonly alerts: Alerts;
  readonly recordings: Recordings;
  readonly past: Past;
  /** Those that replays share with live tasks. */
  readonly services: Services;
}

/** Runs copies of tasks on recorded or past data, and keeps what came of it. */
export class Replays {
  private readonly jobs: Jobs<ReplayRecord>;
  /** By the replay's id. */
  private readonly copies = new Map<string, RunningTask>();

  constructor(private readonly parts: ReplayParts) {
    this.jobs = new Jobs('replay', replaysTable, parts);
  }

  async load(): Promise<void> {
    for (const { id, task } of await this.jobs.load()) this.parts.alerts.channels.forgetReplay(id, task);
  }

  get(id: string): Replay {
    return this.jobs.get(id);
  }

  list(selection: Selection): Replay[] {
    return this.jobs.list(selection);
  }

  /** The task as a running replay has it. */
  copyOf({ record, graph }: Task, id: string): Task {
    const replay = this.jobs.byId.get(id);
    if (replay?.task === record.id && replay.status === 'running')
      return new Task(record, graph, this.copies.get(id));
    throw new Refused(`task ${record.id} has no running replay ${id}`);
  }

  replayRecording(request: ReplayRequest, recordingId: string): Promise<Replay> {
    const { tasks, recordings } = this.parts;
    const graph = graphOf(tasks.get(request.task));
    const recording = recordings.finished(recordingId);
    if (recording.type !== graph.type) {
      throw new Refused(
        `${request.task} is a ${graph.type} task, but ${recordingId} is a ${recording.type} recording`,
      );
    }
    return this.start(request, graph, () => recordings.open(recording), recordingId);
  }

  replayBatch(request: ReplayRequest, range: TimeRange): Promise<Replay> {
    const graph = batchGraphOf(this.parts.tasks.get(request.task));
    return this.start(request, graph, (signal) => this.parts.past.ofTask(graph, range, signal));
  }

  replayQuery(request: ReplayRequest, query: QueryRequest): Promise<Replay> {
    const graph = graphOf(this.parts.tasks.get(request.task));
    return this.start(request, graph, (signal) =>
      this.parts.past.ofQuery(query, graph.type, graph.dbrps, signal),
    );
  }

  delete(id: string): Promise<void> {
    return this.jobs.delete(id);
  }

  close(): Promise<void> {
    return this.jobs.close();
  }

  private start(
    request: ReplayRequest,
    graph: Graph,
    source: FootageSource,
    recording = '',
  ): Promise<Replay> {
    if (request.id === LIVE)
      throw new Refused(`a replay cannot be called ${LIVE}, as live tasks' topics are`);
    const settings = { ...request, id: request.id ?? uuid() };
    const facts = { ...settings, recording, alerts: [], alertCount: 0 };
    return this.jobs.start(facts, (run) => this.run(settings, graph, source, run));
  }

  private async run(
    replay: Settings,
    graph: Graph,
    source: FootageSource,
    run: Run<ReplayRecord>,
  ): Promise<void> {
    const { id, task: taskId, clock, keepsTimes, isDryRun } = replay;
    const { alerts, catalog, services } = this.parts;
    const { signal } = run;
    const outputs = new Outputs(this.parts, services, isDryRun, signal);
    const raised = new ReplayAlerts(alerts.channels, replay);
    try {
      const footage = await source(signal);
      run.progress = footage.progress;
      await play(footage, {
        taskId,
        graph,
        catalog,
        clock,
        keepsTimes,
        signal,
        host: this.hostFor(id, { ...outputs.services, alerts: raised }),
        onStart: (copy) => this.copies.set(id, copy),
        catchUp: () => alerts.stored(),
      });
    } finally {
      await outputs.close();
      run.outcome = {
        alerts: raised.listed,
        alertCount: raised.count,
        statistics: statisticsOf(this.copies.get(id)),
      };
      this.copies.delete(id);
      alerts.channels.forgetReplay(id, taskId);
      await alerts.stored();
    }
    signal.throwIfAborted();
  }

  private hostFor(replay: string, services: Services): Host {
    const { clock, log } = this.parts;
    return {
      clock,
      services,
      log: (level, message, fields) => log.write(level, message, { service: 'kapacitor', ...fields, replay }),
      stopwatch: () => performance.now(),
    };
  }
}

function statisticsOf(copy: RunningTask | undefined): ReplayRecord['statistics'] {
  if (!copy) return undefined;
  const { throughput, nodes } = copy.statistics();
  return { throughput, nodes: [...nodes].map(([name, node]) => [name, [...flatStatistics(node)]]) };
}

import { messageOf } from '../../../pipeline/errors.js';
import type { Graph } from '../../../pipeline/graph/graph.js';
import { Engine } from '../../../pipeline/run/engine.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import type { ClusterRun } from '../../../store/cluster-tables.js';
import { persist } from '../../../store/nats/persist.js';
import { type RunRecord, tasksTable } from '../../../store/tasks-table.js';
import type { RunKeeper, RunView } from '../../execution.js';
import { compileDefinition } from '../../tasks/definition.js';
import { mutedServices } from '../../workshop.js';
import { NO_WISHES } from '../protocol.js';
import { reportOf } from '../reports.js';
import type { Dispatcher } from './dispatcher.js';
import type { Leased } from './leases.js';
import type { Overview } from './overview.js';
import type { LeaderParts } from './parts.js';
import { RemoteRun } from './remote-run.js';

/** The cluster's runs, as the service of tasks sees them. */
export class RemoteRuns implements RunKeeper {
  /** Runs that no task names. The leader before had not come to ending them. */
  private orphans: Leased[] = [];

  constructor(
    private readonly parts: LeaderParts,
    private readonly dispatcher: Dispatcher,
    private readonly overview: Overview,
  ) {}

  async load(): Promise<void> {
    const { store, leases } = this.parts;
    await leases.load((definition) => this.revive(definition));
    await this.rewindToJournal();
    const current = new Set<string>();
    for await (const [, { run }] of store.entries(tasksTable)) if (run) current.add(run.id);
    this.orphans = leases.all().filter(({ id, lease }) => !current.has(id) && !lease.isEnding);
  }

  find(id: string): RemoteRun | undefined {
    return this.parts.leases.find(id)?.run;
  }

  /** It starts a copy that gets no point, so that a task which cannot run is refused here and now. */
  async prepare(record: RunRecord, graph: Graph): Promise<RemoteRun> {
    const { catalog, clock, services, alerts } = this.parts;
    const unheard = mutedServices(services, alerts.channels).alerts;
    const engine = new Engine(catalog, { clock, services: { ...services, alerts: unheard }, log() {} });
    const trial = await engine.start(record.taskId, graph, { isPaused: true });
    const report = reportOf(trial);
    trial.release();
    return new RemoteRun(record, graph, alerts.channels, report);
  }

  async swap(
    started: readonly RemoteRun[],
    stopped: readonly RunView[],
    alongside?: () => void,
  ): Promise<void> {
    const leased = stopped.flatMap(({ record }) => this.parts.leases.find(record.id) ?? []);
    const ended = [...leased, ...this.orphans.splice(0)];
    if (started.length + ended.length === 0) alongside?.();
    else await this.dispatcher.swap(started, ended, alongside);
    // A run gets its points even if it is taken up late, but its statistics would not count them.
    if (started.length > 0) await this.overview.refresh(NO_WISHES);
  }

  /** After a power cut the journal may end before a checkpoint, whose runs would then pass over new writes. */
  private async rewindToJournal(): Promise<void> {
    const { space, term, leases, log } = this.parts;
    const position = await persist(term.signal, () => space.journal.tick());
    const ahead = leases.all().filter(({ lease }) => (lease.stopsAt ?? lease.origin.position) >= position);
    for (const leased of ahead) {
      const origin = { ...leased.lease.origin, position: Math.min(position, leased.lease.origin.position) };
      leases.change(leased, { origin, owner: undefined, stopsAt: undefined, isEnding: false });
    }
    if (ahead.length > 0)
      log.write('error', 'NATS has lost the end of the journal', { service: 'cluster', tasks: ahead.length });
  }

  private revive({ run, startedAt }: ClusterRun): RemoteRun | undefined {
    const { catalog, alerts, log } = this.parts;
    try {
      const graph = compileDefinition(run, {}, { catalog, clock: new VirtualClock(startedAt) });
      return new RemoteRun(run, graph, alerts.channels);
    } catch (error) {
      log.write('error', 'cannot restore a task', { task: run.taskId, err: messageOf(error) });
      return undefined;
    }
  }
}

import type { Duration } from '../../../pipeline/model/duration.js';
import type { RunRecord } from '../../../store/tasks-table.js';
import type { Execution, ExecutionSetup, Upkeep, Writer } from '../../execution.js';
import type { RunNodes } from '../../tasks/run-nodes.js';
import { ClusterHistory } from '../history.js';
import { memberCalls } from '../protocol.js';
import { Changes } from '../waiting.js';
import { ClusterFlow } from './cluster-flow.js';
import { Desk } from './desk.js';
import { Dispatcher } from './dispatcher.js';
import { keepHouse } from './housekeeping.js';
import { Leases } from './leases.js';
import { NotedEvents } from './noted-events.js';
import { Overview } from './overview.js';
import type { LeaderParts, TermParts } from './parts.js';
import { remoteNodes } from './remote-nodes.js';
import type { RemoteRun } from './remote-run.js';
import { RemoteRuns } from './remote-runs.js';
import { Roster } from './roster.js';

const RELOAD_TIMEOUT_MS = 30_000;

/** The leader's way to the live tasks, which run on the members. */
export class Coordinator implements Execution {
  readonly runs: RemoteRuns;
  readonly ingest: Writer;
  readonly engine: ClusterFlow;
  readonly journal: ClusterHistory;
  readonly overview: Overview;
  private readonly parts: LeaderParts;
  private readonly dispatcher: Dispatcher;
  private readonly desk: Desk;
  private readonly closing = new AbortController();

  constructor(own: TermParts, setup: ExecutionSetup) {
    const { writes } = setup.alerts;
    const leases = new Leases(writes);
    const roster = new Roster(writes, leases, setup);
    const parts = {
      ...own,
      ...setup,
      leases,
      roster,
      noted: new NotedEvents(writes),
      changes: new Changes(),
    };
    this.parts = parts;
    this.dispatcher = new Dispatcher(parts);
    this.desk = new Desk(parts, this.dispatcher);
    this.overview = new Overview(parts, this.desk);
    this.runs = new RemoteRuns(parts, this.dispatcher, this.overview);
    this.ingest = own.ingest;
    this.engine = new ClusterFlow(parts, this.overview);
    this.journal = new ClusterHistory(own.space.journal);
    own.term.signal.addEventListener('abort', () => this.closing.abort());
  }

  nodesOf(run: RunRecord): RunNodes {
    return remoteNodes(run, this.parts);
  }

  /** Its first owner does the rehearsing. */
  readonly warmedUp = async (run: RemoteRun, past: Duration): Promise<RemoteRun> => {
    run.warmStart = past;
    return run;
  };

  async recover(): Promise<Upkeep> {
    const { roster, noted, leases, previous, self, term, onServing } = this.parts;
    await this.runs.load();
    await noted.load((run) => leases.find(run) !== undefined);
    await roster.load();
    const former = previous?.id === self.id ? undefined : roster.find(previous?.id);
    if (former) roster.remove(former);
    term.signal.throwIfAborted();
    this.desk.open(this.closing.signal);
    keepHouse(this.parts, this.dispatcher, this.closing.signal);
    onServing();
    return { statistics: () => this.overview.statistics(), close: async () => this.closing.abort() };
  }

  /** Members that stop together with the leader get to hand their runs back first. */
  async seeOffLeavers(limitMs: number): Promise<void> {
    const { roster, changes } = this.parts;
    await changes.until(() => roster.all().every(({ standing }) => standing !== 'leaving'), limitMs);
  }

  async reloadSideloads(): Promise<void> {
    const { roster, calls } = this.parts;
    await Promise.all(
      roster.all().map(({ id }) => calls.ask(id, memberCalls.reloadSideloads, null, RELOAD_TIMEOUT_MS)),
    );
  }
}

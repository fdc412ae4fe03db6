// How runs that a member is granted come to be among its others.
import type { ServerInfo } from '../../../pipeline/alert/service.js';
import type { Graph } from '../../../pipeline/graph/graph.js';
import type { Duration } from '../../../pipeline/model/duration.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import type { CheckpointObjects, RunState, RunStates } from '../../../store/nats/checkpoint-objects.js';
import { Final } from '../../../store/nats/persist.js';
import { Rehearsal } from '../../journal/rehearsal.js';
import { Slices } from '../../slices.js';
import { compileDefinition } from '../../tasks/definition.js';
import { mutedServices } from '../../workshop.js';
import { ClusterHistory } from '../history.js';
import type { Briefing, Grant } from '../protocol.js';
import { Lane, type LaneParts } from './lane.js';
import type { Notices } from './notices.js';
import { OwnedRun, type Resumption } from './owned-run.js';
import { RunAlerts } from './run-alerts.js';

/** The last entries are played while the member's other runs wait, so it first tries to leave no more than these. */
const FEW_ENTRIES = 20;
const MOST_ROUNDS = 5;

export interface AdoptionParts extends LaneParts {
  readonly checkpoints: CheckpointObjects;
  readonly notices: Notices;
  readonly serverInfo: ServerInfo;
  readonly signal: AbortSignal;
  onRefused(grant: Grant, taskId: string, error: unknown): void;
}

export class Adoption {
  /** The lane in which its runs catch up, while they do. */
  lane: Lane | undefined;
  private readonly loaded = new Map<string, Promise<RunStates>>();

  constructor(
    private readonly parts: AdoptionParts,
    private readonly main: Lane,
  ) {}

  /** One that cannot be prepared is reported and left out. */
  async prepare(briefings: readonly Briefing[]): Promise<OwnedRun[]> {
    const runs: OwnedRun[] = [];
    const slices = new Slices();
    for (const briefing of briefings) {
      try {
        runs.push(await this.prepareOne(briefing));
      } catch (error) {
        this.parts.onRefused(briefing, briefing.definition.run.taskId, error);
      }
      if (slices.isOver) await slices.rest();
    }
    this.loaded.clear();
    return runs;
  }

  /** Runs that are behind the main lane replay in one of their own, and change over once they are level. */
  async bringIn(runs: readonly OwnedRun[]): Promise<void> {
    const { main } = this;
    const [first] = runs.map(({ resumption }) => resumption).sort((a, b) => a.position - b.position);
    if (!first) return;
    const isAdmitted = await main.inTurn(async () => {
      if (first.position < main.position) return false;
      await main.admit(runs);
      return true;
    });
    if (isAdmitted) return;
    const lane = new Lane(this.parts, first, true);
    this.lane = lane;
    await lane.inTurn(() => lane.admit(runs));
    for (let round = 0; round < MOST_ROUNDS && main.position - lane.position > FEW_ENTRIES; round++)
      await this.playTo(lane, main.position);
    await main.inTurn(async () => {
      await this.playTo(lane, main.position);
      await main.absorb(lane);
    });
  }

  private async playTo(lane: Lane, position: number): Promise<void> {
    const isOver = (): boolean => lane.isClosed || lane.isEmpty || this.parts.signal.aborted;
    while (lane.position < position && !isOver()) await lane.playNext();
  }

  private async prepareOne(briefing: Briefing): Promise<OwnedRun> {
    const { workshop, serverInfo, notices, log } = this.parts;
    const { definition, origin } = briefing;
    // A script that reads the time as it is compiled must read the same on every member.
    const clock = new VirtualClock(definition.startedAt);
    const graph = compileDefinition(definition.run, {}, { catalog: workshop.catalog, clock });
    // What an agent saved here belongs to an earlier run. The checkpoint has this one's.
    await workshop.forgetTask(definition.run.taskId);
    const state = await this.stateOf(briefing);
    const isWarm = origin.checkpoint === undefined && definition.warmStart !== undefined;
    const resumption = isWarm
      ? await this.rehearsed(briefing, graph, definition.warmStart ?? 0)
      : { ...origin, snapshot: state?.snapshot };
    return new OwnedRun(
      briefing,
      graph,
      new RunAlerts(serverInfo, briefing, notices, state?.open),
      resumption,
      log,
    );
  }

  /** A checkpoint that is gone costs only the state. */
  private async stateOf({
    run,
    origin: { checkpoint },
    definition,
  }: Briefing): Promise<RunState | undefined> {
    if (checkpoint === undefined) return undefined;
    const { checkpoints, signal, log } = this.parts;
    const loading = this.loaded.get(checkpoint) ?? checkpoints.load(checkpoint, signal);
    this.loaded.set(checkpoint, loading);
    try {
      return (await loading).get(run);
    } catch (error) {
      if (!(error instanceof Final)) throw error;
      log.write('error', 'state is lost', { task: definition.run.taskId, err: error.message });
      return undefined;
    }
  }

  private async rehearsed(briefing: Briefing, graph: Graph, past: Duration): Promise<Resumption> {
    const { journal, workshop, serverInfo } = this.parts;
    const { origin, definition, alertNodes } = briefing;
    const forcesChangesOnly = alertNodes.some((node) => node.forcesChangesOnly);
    const rehearsal = await Rehearsal.start({
      journal: new ClusterHistory(journal),
      catalog: workshop.catalog,
      services: mutedServices(workshop.services, { serverInfo, forcesChangesOnly }),
      ...{ taskId: definition.run.taskId, graph, since: origin.time.minus(past), until: origin.time },
    });
    try {
      await rehearsal.catchUp();
      await rehearsal.reach(origin.time);
      await rehearsal.task.suspend();
      return { ...origin, snapshot: rehearsal.task.snapshot(), isRehearsed: true };
    } finally {
      rehearsal.task.release();
    }
  }
}

import type { Graph } from '../../../pipeline/graph/graph.js';
import type { Engine } from '../../../pipeline/run/engine.js';
import type { RunningTask } from '../../../pipeline/run/running-task.js';
import type { Snapshot } from '../../../pipeline/run/saved-task.js';
import type { Log } from '../../log.js';
import { Slices } from '../../slices.js';
import type { Briefing, Grant } from '../protocol.js';
import type { Progress } from '../reports.js';
import { inTime } from '../waiting.js';
import type { RunAlerts } from './run-alerts.js';

const LONGEST_SUSPENSION_MS = 6000;

/** The state with which a run goes on. Without a snapshot it begins anew. */
export interface Resumption extends Progress {
  readonly snapshot?: Snapshot | undefined;
  /** The snapshot is that of a warm start, whose outputs have reached nobody. */
  readonly isRehearsed?: boolean;
}

/** A run that this member has the lease of. */
export class OwnedRun {
  readonly grant: Grant;
  readonly taskId: string;
  /** While it is in a lane. */
  task: RunningTask | undefined;
  /** The lease is lost. */
  isDropped = false;

  constructor(
    { run, fence, definition }: Briefing,
    readonly graph: Graph,
    readonly alerts: RunAlerts,
    public resumption: Resumption,
    private readonly log: Log,
  ) {
    this.grant = { run, fence };
    this.taskId = definition.run.taskId;
  }

  async start(engine: Engine): Promise<void> {
    const { snapshot, isRehearsed, position, time } = this.resumption;
    // The snapshot holds on to the whole checkpoint.
    this.resumption = { position, time };
    const onLoss = (err: string): void =>
      this.log.write('error', 'state is lost', { task: this.taskId, err });
    // A member that is silent for seconds would lose its leases.
    const restoration = snapshot && { snapshot, onLoss, slices: new Slices() };
    const task = await engine.start(this.taskId, this.graph, {
      restoration: isRehearsed ? undefined : restoration,
      services: { alerts: this.alerts },
      isPaused: true,
    });
    if (restoration && isRehearsed) await task.takeOverRehearsal(restoration);
    this.task = task;
    if (this.isDropped) this.release();
    else task.resume();
  }

  /** Ends it here without another output. */
  release(): void {
    this.task?.release();
    this.task = undefined;
  }

  drop(): void {
    this.isDropped = true;
    this.release();
  }
}

/** Lets the runs' outputs send what they have, so that their state is final. */
export async function suspend(runs: readonly OwnedRun[]): Promise<void> {
  await inTime(LONGEST_SUSPENSION_MS, Promise.all(runs.map(({ task }) => task?.suspend())));
}

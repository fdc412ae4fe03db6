import type { Time } from '../../../pipeline/model/time.js';
import { Engine } from '../../../pipeline/run/engine.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import type { WriteTarget } from '../../../store/nats/journal-stream.js';
import type { Log } from '../../log.js';
import type { Workshop } from '../../workshop.js';
import { isReadBy } from '../history.js';
import type { OwnedRun } from './owned-run.js';

/** An engine, its clock and the runs in it. */
export class Crew {
  readonly engine: Engine;
  readonly clock: VirtualClock;
  private readonly byId = new Map<string, OwnedRun>();

  constructor(
    { workshop, log }: { readonly workshop: Workshop; readonly log: Log },
    time: Time,
    public isCatchingUp: boolean,
  ) {
    this.clock = new VirtualClock(time);
    this.engine = new Engine(workshop.catalog, {
      clock: this.clock,
      services: workshop.services,
      log: (level, message, fields) => log.write(level, message, { service: 'kapacitor', ...fields }),
      stopwatch: () => performance.now(),
      isRecovering: () => this.isCatchingUp,
    });
  }

  /** An estimate of the memory that its runs hold. */
  get bytes(): number {
    return this.runs().reduce((sum, { task }) => sum + (task?.groups.memory().bytes ?? 0), 0);
  }

  runs(): OwnedRun[] {
    for (const [id, run] of this.byId) if (run.isDropped) this.byId.delete(id);
    return [...this.byId.values()];
  }

  find(id: string): OwnedRun | undefined {
    const run = this.byId.get(id);
    return run?.isDropped ? undefined : run;
  }

  /** Throws if it cannot start. */
  async add(run: OwnedRun): Promise<void> {
    await run.start(this.engine);
    if (!run.isDropped) this.byId.set(run.grant.run, run);
  }

  /** Those of these runs that are here. They still take points. */
  takeOut(ids: readonly string[]): OwnedRun[] {
    const runs = ids.flatMap((id) => this.find(id) ?? []);
    for (const id of ids) this.byId.delete(id);
    return runs;
  }

  wants(target: WriteTarget): boolean {
    for (const { graph, task } of this.byId.values()) {
      if (task && graph.type === 'stream' && isReadBy(graph.dbrps, target)) return true;
    }
    return false;
  }

  /** No point could come until then. */
  skipTo(time: Time): void {
    const gap = time.since(this.clock.now());
    if (gap <= 0) return;
    this.clock.jumpTo(time);
    for (const { task } of this.runs()) task?.skipDowntime(gap);
  }

  /** The replay is over, which a downtime of no length tells the nodes. */
  goLive(): void {
    this.isCatchingUp = false;
    for (const { task } of this.runs()) task?.skipDowntime(0);
  }
}

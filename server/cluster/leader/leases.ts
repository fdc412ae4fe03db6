import {
  type ClusterRun,
  clusterRunsTable,
  type Lease,
  leasesTable,
  type Origin,
} from '../../../store/cluster-tables.js';
import { put, remove } from '../../../store/store.js';
import type { WriteBehind } from '../../../store/write-behind.js';
import type { Grant } from '../protocol.js';
import type { Progress } from '../reports.js';
import { type Links, linksOf } from './links.js';
import type { RemoteRun } from './remote-run.js';

export interface Leased {
  readonly id: string;
  readonly run: RemoteRun;
  readonly links: Links;
  definition: ClusterRun;
  lease: Lease;
  /** On the steady clock. */
  grantedAt: number;
  /** Its last owner could not run it. */
  failure: { readonly reason: string; readonly retryAt: number } | undefined;
  /** As its owner last reported. */
  progress: Progress | undefined;
}

/** The runs of the cluster and their owners. Each change is stored with whatever else the leader does just then. */
export class Leases {
  /** It grows whenever a member is granted a run or loses one. */
  version = 0;
  /** Checkpoints that a lease may have been the last to name. */
  readonly outdated = new Set<string>();
  private readonly byId = new Map<string, Leased>();

  constructor(private readonly writes: WriteBehind) {}

  /** `revive` gives undefined for a run that cannot go on. */
  async load(revive: (definition: ClusterRun) => RemoteRun | undefined): Promise<void> {
    const { store } = this.writes;
    for await (const [id, lease] of store.entries(leasesTable)) {
      const definition = await store.get(clusterRunsTable, id);
      const run = definition && revive(definition);
      if (definition && run) this.hold(run, definition, lease);
      else this.erase(id, lease);
    }
  }

  all(): Leased[] {
    return [...this.byId.values()];
  }

  find(id: string): Leased | undefined {
    return this.byId.get(id);
  }

  /** The run, if this member has it under this fencing number. */
  heldBy(member: string, { run, fence }: Grant): Leased | undefined {
    const leased = this.byId.get(run);
    return leased?.lease.owner === member && leased.lease.fence === fence ? leased : undefined;
  }

  ownedBy(member: string): Leased[] {
    return this.all().filter(({ lease }) => lease.owner === member);
  }

  add(run: RemoteRun, origin: Origin): void {
    const definition = { run: run.record, startedAt: origin.time, warmStart: run.warmStart };
    const leased = this.hold(run, definition, { fence: 0, origin, isEnding: false });
    this.redefine(leased, {});
    this.change(leased, {});
  }

  grant(leased: Leased, owner: string): void {
    leased.grantedAt = performance.now();
    this.change(leased, { owner, fence: leased.lease.fence + 1 });
  }

  change(leased: Leased, changes: Partial<Lease>): void {
    const { owner, origin } = leased.lease;
    leased.lease = { ...leased.lease, ...changes };
    if (leased.lease.owner !== owner) {
      this.version++;
      leased.progress = undefined;
    }
    if (origin.checkpoint !== undefined && changes.origin) this.outdated.add(origin.checkpoint);
    this.writes.add(put(leasesTable, leased.id, leased.lease));
  }

  redefine(leased: Leased, changes: Partial<ClusterRun>): void {
    leased.definition = { ...leased.definition, ...changes };
    this.writes.add(put(clusterRunsTable, leased.id, leased.definition));
  }

  remove({ id, lease, run }: Leased): void {
    this.byId.delete(id);
    this.version++;
    this.erase(id, lease);
    run.close();
  }

  private hold(run: RemoteRun, definition: ClusterRun, lease: Lease): Leased {
    const { id, taskId } = run.record;
    const links = linksOf(taskId, run.graph);
    const unknown = { failure: undefined, progress: undefined };
    const leased = { id, run, links, definition, lease, grantedAt: performance.now(), ...unknown };
    run.isLeased = true;
    this.byId.set(id, leased);
    return leased;
  }

  private erase(id: string, { origin }: Lease): void {
    if (origin.checkpoint !== undefined) this.outdated.add(origin.checkpoint);
    this.writes.add(remove(leasesTable, id));
    this.writes.add(remove(clusterRunsTable, id));
  }
}

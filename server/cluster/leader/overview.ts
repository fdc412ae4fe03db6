import { compareBytes } from '../../../pipeline/text/order.js';
import type { JournalExtent } from '../../../store/nats/journal-stream.js';
import type { Statistic } from '../../operations/statistic.js';
import { type MemberReport, memberCalls, type Wishes } from '../protocol.js';
import type { Progress } from '../reports.js';
import type { ClusterStatus, MemberStatus, TaskStatus } from '../status.js';
import type { Desk } from './desk.js';
import type { Leased } from './leases.js';
import type { LeaderParts } from './parts.js';
import type { Enrolled } from './roster.js';

const SETTLING_TIMEOUT_MS = 2000;
/** A run that changes hands takes a few milliseconds, and a request had better wait than find it nowhere. */
const LONGEST_TRANSIT_MS = 500;

/** What the leader knows of the members and their runs. It is as fresh as the last `refresh`. */
export class Overview {
  extent: JournalExtent = { first: 0, last: 0, bytes: 0, firstMs: 0, lastMs: 0 };
  /** Each member's latest report that had the counts, and the latest that had the series. */
  private readonly counted = new WeakMap<Enrolled, MemberReport>();
  private readonly surveyed = new WeakMap<Enrolled, MemberReport>();

  constructor(
    private readonly parts: LeaderParts,
    private readonly desk: Desk,
  ) {}

  /** Waits a moment for all writes so far to take effect, so that a request sees what they have caused. */
  async refresh(wishes: Wishes): Promise<void> {
    const { space, roster, leases, changes } = this.parts;
    this.extent = await space.journal.extent().catch(() => this.extent);
    const isInTransit = ({ lease, failure }: Leased): boolean =>
      !failure && !lease.isEnding && (lease.owner === undefined || lease.stopsAt !== undefined);
    await changes.until(() => !leases.all().some(isInTransit), LONGEST_TRANSIT_MS);
    const wanted = leases
      .all()
      .filter(({ run }) => wishes.tasks === true || wishes.tasks.includes(run.record.taskId));
    const reports = await Promise.all(roster.all().map((member) => this.ask(member, wishes)));
    const byRun = new Map(reports.flatMap((report) => report?.runs ?? []).map((each) => [each.run, each]));
    for (const leased of wanted) this.takeIn(leased, byRun.get(leased.id));
  }

  counts(): MemberReport['written'] {
    return this.parts.roster.all().flatMap((member) => this.counted.get(member)?.written ?? []);
  }

  seen(): MemberReport['seen'] {
    return this.parts.roster.all().flatMap((member) => this.surveyed.get(member)?.seen ?? []);
  }

  statistics(): Statistic[] {
    const { bytes, firstMs, lastMs } = this.extent;
    const history = { bytes, history_seconds: Math.round((lastMs - firstMs) / 1000) };
    const reported = this.parts.roster.all().flatMap((member) => {
      const own = this.counted.get(member)?.statistics ?? [];
      return own.map((each) => ({ ...each, tags: { ...each.tags, member: member.record.name } }));
    });
    return [{ name: 'journal', tags: {}, values: history }, ...this.members().map(statisticOf), ...reported];
  }

  status(): ClusterStatus {
    const { leases, space } = this.parts;
    const current = leases.all().filter(({ lease }) => !lease.isEnding);
    return {
      enabled: true,
      namespace: space.nats.settings.namespace,
      members: this.members(),
      tasks: current.map((leased) => this.taskStatus(leased)).sort((a, b) => compareBytes(a.id, b.id)),
    };
  }

  private async ask(member: Enrolled, wishes: Wishes): Promise<MemberReport | undefined> {
    const request = { ...wishes, version: this.desk.version, position: this.extent.last };
    const report = await this.parts.calls
      .ask(member.id, memberCalls.settle, request, SETTLING_TIMEOUT_MS)
      .catch(() => undefined);
    member.progress = report?.progress;
    if (report && wishes.wantsCounts) this.counted.set(member, report);
    if (report && wishes.wantsSeries) this.surveyed.set(member, report);
    return report;
  }

  private takeIn(leased: Leased, reported: MemberReport['runs'][number] | undefined): void {
    const current = reported?.fence === leased.lease.fence ? reported : undefined;
    leased.progress = current?.progress;
    leased.run.hindrance = current ? undefined : this.hindranceOf(leased);
    if (!current) return;
    leased.run.report = current.report ?? leased.run.report;
    leased.failure = undefined;
  }

  private hindranceOf({ lease, failure }: Leased): string {
    const owner = this.parts.roster.find(lease.owner);
    if (failure) return failure.reason;
    if (!owner) return 'it waits for a member to take it';
    const { name } = owner.record;
    return owner.progress
      ? `it is on its way to or from the member ${name}`
      : `its member ${name} does not answer`;
  }

  private members(): MemberStatus[] {
    const { roster } = this.parts;
    const lost = roster.lost().map(
      ([name, { address }]): MemberStatus => ({
        name,
        address,
        role: 'member',
        status: 'lost',
        tasks: 0,
        lag: null,
      }),
    );
    const all = [...roster.all().map((member) => this.memberStatus(member)), ...lost];
    return all.sort((a, b) => compareBytes(a.name, b.name));
  }

  private memberStatus({ id, record, standing, progress }: Enrolled): MemberStatus {
    const { self, leases } = this.parts;
    const ifAnswering = standing === 'leaving' ? 'leaving' : 'up';
    return {
      name: record.name,
      address: record.address,
      role: id === self.id ? 'leader' : 'member',
      status: progress ? ifAnswering : 'unreachable',
      tasks: leases.ownedBy(id).filter(({ lease }) => !lease.isEnding).length,
      lag: this.lagOf(progress),
    };
  }

  private taskStatus({ run, lease, progress, failure }: Leased): TaskStatus {
    const ifStopped = failure ? 'failed' : 'waiting';
    return {
      id: run.record.taskId,
      owner: this.parts.roster.find(lease.owner)?.record.name ?? null,
      fence: lease.fence,
      status: progress ? 'running' : ifStopped,
      error: run.hindrance ?? '',
      lag: this.lagOf(progress ?? lease.origin),
    };
  }

  private lagOf(progress: Progress | undefined): MemberStatus['lag'] {
    if (!progress) return null;
    const entries = Math.max(0, this.extent.last - progress.position);
    const millis = Math.max(0, Math.round(this.extent.lastMs - progress.time.toMillis()));
    return { entries, seconds: entries === 0 ? 0 : millis / 1000 };
  }
}

function statisticOf({ name, role, status, tasks, lag }: MemberStatus): Statistic {
  const values = {
    tasks,
    is_up: Number(status === 'up' || status === 'leaving'),
    is_leader: Number(role === 'leader'),
  };
  const lagValues = lag && { lag_entries: lag.entries, lag_seconds: lag.seconds };
  return { name: 'cluster', tags: { member: name }, values: { ...values, ...lagValues } };
}

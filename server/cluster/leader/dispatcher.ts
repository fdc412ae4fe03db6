import { messageOf } from '../../../pipeline/errors.js';
import { CannotStore } from '../../../store/store.js';
import { KeyedLock } from '../../keyed-lock.js';
import { memberCalls } from '../protocol.js';
import { inheritanceOf } from './inheritance.js';
import type { Leased } from './leases.js';
import { linkedSets, linksOf } from './links.js';
import type { LeaderParts } from './parts.js';
import { plan } from './placement.js';
import type { RemoteRun } from './remote-run.js';

/** Starts, ends and moves runs. Each begins or stops at an order in the journal, so that no point is missed. */
export class Dispatcher {
  private readonly lock = new KeyedLock();
  private planning: Promise<void> | undefined;

  constructor(private readonly parts: LeaderParts) {}

  async swap(started: readonly RemoteRun[], ended: readonly Leased[], alongside?: () => void): Promise<void> {
    const { leases } = this.parts;
    await this.lock.run([''], async () => {
      const origin = await this.order(ended, this.linkedTo(started, ended));
      for (const run of started) leases.add(run, origin);
      alongside?.();
    });
    await this.place();
    await committed(this.parts);
  }

  /** Call this whenever runs or members have changed. Resolves once that is acted on. */
  place(): Promise<void> {
    this.planning ??= this.lock.run([''], async () => {
      this.planning = undefined;
      await this.carryOutPlan().catch((error) => this.report(error));
      this.parts.changes.announce();
    });
    return this.planning;
  }

  private async carryOutPlan(): Promise<void> {
    const { leases, roster, alerts, calls } = this.parts;
    const now = performance.now();
    const candidates = leases.all().filter(({ failure }) => !failure || failure.retryAt <= now);
    const { grants, recalls } = plan(
      candidates,
      new Map(roster.all().map(({ id, standing }) => [id, standing])),
    );
    for (const [leased, member] of grants) {
      if (leased.lease.fence === 0)
        leases.redefine(leased, { inheritance: inheritanceOf(leased.run, alerts.topics) });
      leases.grant(leased, member);
    }
    for (const member of new Set(grants.map(([, owner]) => owner)))
      calls.ask(member, memberCalls.nudge, null).catch(() => {});
    if (recalls.length > 0) await this.order([], recalls);
  }

  /** They stop at the same position, and then go on together with the new ones. */
  private linkedTo(started: readonly RemoteRun[], ended: readonly Leased[]): Leased[] {
    const newcomers = started.map(({ record, graph }) => ({ links: linksOf(record.taskId, graph) }));
    const changing = new Set<object>([...newcomers, ...ended]);
    const all = this.parts.leases.all();
    const touched = linkedSets([...all, ...newcomers]).filter((set) => set.some((run) => changing.has(run)));
    const linked = new Set<object>(touched.flat());
    return all.filter((run) => linked.has(run) && !changing.has(run) && !run.lease.isEnding);
  }

  private async order(
    ended: readonly Leased[],
    recalled: readonly Leased[],
  ): Promise<Leased['lease']['origin']> {
    const { space, term, leases } = this.parts;
    const idsOf = (runs: readonly Leased[]): string[] => runs.map(({ id }) => id).sort();
    if (!(await this.parts.changes.until(() => term.isSure, term.signal))) throw deposed();
    const origin = await space.journal
      .appendOrder({ ended: idsOf(ended), recalled: idsOf(recalled) }, term.signal)
      .catch(() => Promise.reject(deposed()));
    for (const leased of [...ended, ...recalled]) {
      // Its owner may have obeyed already.
      if (leases.find(leased.id) !== leased || leased.lease.origin.position >= origin.position) continue;
      const isEnding = ended.includes(leased);
      if (isEnding && leased.failure) leases.remove(leased);
      else leases.change(leased, { stopsAt: origin.position, isEnding });
    }
    return origin;
  }

  private report(error: unknown): void {
    const { term, log } = this.parts;
    if (!term.signal.aborted)
      log.write('error', 'cannot place the tasks', { service: 'cluster', err: messageOf(error) });
  }
}

const deposed = (): CannotStore => new CannotStore('this member is no longer the leader');

/** Resolves once all that the leader has changed so far is stored. */
export async function committed({ alerts }: Pick<LeaderParts, 'alerts'>): Promise<void> {
  if (!(await alerts.writes.written())) throw deposed();
}

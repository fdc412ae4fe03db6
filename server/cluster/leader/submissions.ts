import { toMilliseconds } from '../../../pipeline/model/duration.js';
import type { RaisedEvent } from '../../../store/raised-table.js';
import { EXPECTS_EVENTS_FOR } from '../../journal/durability.js';
import { memberCalls, type Notice } from '../protocol.js';
import { statesFor } from './inheritance.js';
import type { Leased } from './leases.js';
import type { LeaderParts } from './parts.js';

const RETRY_AFTER_MS = 15_000;

type NoticeOf<Kind extends Notice['kind']> = Extract<Notice, { kind: Kind }>;

/** Puts owners' notices into effect. One that does not come with the run's present fencing number has none. */
export class Submissions {
  constructor(private readonly parts: LeaderParts) {}

  /** All that follows from them goes into one commit. Gives whether a run has lost its owner. */
  take(memberId: string, first: number, notices: readonly Notice[]): boolean {
    const { roster, leases } = this.parts;
    const member = roster.find(memberId);
    const last = first + notices.length - 1;
    if (!member || last <= member.record.lastNotice) return false;
    const { version } = leases;
    for (const [index, notice] of notices.entries()) {
      if (first + index > member.record.lastNotice) this.apply(memberId, notice, first + index);
    }
    roster.noteNotice(member, last);
    return leases.version !== version;
  }

  private apply(member: string, notice: Notice, number: number): void {
    const { leases } = this.parts;
    if (notice.kind === 'saved') {
      if (notice.origin.checkpoint !== undefined) leases.outdated.add(notice.origin.checkpoint);
      for (const leased of notice.grants.flatMap((grant) => leases.heldBy(member, grant) ?? []))
        this.save(leased, notice);
      return;
    }
    const leased = leases.heldBy(member, notice);
    if (!leased) return;
    if (notice.kind === 'event') this.collect(leased, notice, number);
    else if (notice.kind === 'failed' && !leased.lease.isEnding) this.setAside(leased, notice.reason);
    else this.finish(leased);
  }

  private collect({ run }: Leased, notice: NoticeOf<'event'>, number: number): void {
    const { node, event, previousLevel, fence } = notice;
    const channel = run.channels.get(node);
    if (!channel) return;
    const { id, group, time, duration, level } = event;
    const kind = previousLevel ? 'inhibited' : 'collected';
    const raised = {
      kind,
      run: notice.run,
      node,
      topics: channel.topics,
      id,
      group,
      time,
      duration,
      level,
    } as const;
    if (!this.parts.noted.admit({ event: raised, fence, notice: number })) return;
    if (previousLevel) channel.noteInhibited?.(event, previousLevel);
    else channel.collect(event);
  }

  private save(leased: Leased, { origin, covers, isHandedBack }: NoticeOf<'saved'>): void {
    const { leases, noted } = this.parts;
    const { fence, stopsAt } = leased.lease;
    noted.forget(leased.id, (event) => event.fence === fence && event.notice <= covers);
    if (!isHandedBack) this.stopExpecting(leased);
    leased.failure = undefined;
    const isThere = stopsAt !== undefined && stopsAt <= origin.position;
    leases.change(leased, {
      origin,
      ...(isHandedBack && { owner: undefined }),
      ...(isThere && { stopsAt: undefined }),
    });
    if (leased.definition.inheritance) leases.redefine(leased, { inheritance: undefined });
  }

  /** Events that have not come again by now never will, so their nodes may be at another level than their topics. */
  private stopExpecting({ id, run, lease, grantedAt }: Leased): void {
    const { noted, calls, alerts } = this.parts;
    if (performance.now() - grantedAt < toMilliseconds(EXPECTS_EVENTS_FOR[run.graph.type])) return;
    const missed: RaisedEvent[] = noted.forget(id, ({ fence }) => fence < lease.fence);
    for (const node of new Set(missed.map((event) => event.node))) {
      const groups = missed.filter((event) => event.node === node).map(({ group }) => group);
      const doubt = { run: id, node, groups, states: statesFor(run, alerts.topics) };
      calls.ask(lease.owner ?? '', memberCalls.doubt, doubt).catch(() => {});
    }
  }

  private setAside(leased: Leased, reason: string): void {
    const { leases, roster } = this.parts;
    const name = roster.find(leased.lease.owner)?.record.name;
    leased.failure = {
      reason: `the member ${name} cannot run it: ${reason}`,
      retryAt: performance.now() + RETRY_AFTER_MS,
    };
    leased.run.hindrance = leased.failure.reason;
    leases.change(leased, { owner: undefined });
  }

  private finish(leased: Leased): void {
    this.parts.noted.forget(leased.id, () => true);
    this.parts.leases.remove(leased);
  }
}

import { isSharedTable } from '../../../store/cluster-tables.js';
import { Refused, Unavailable } from '../../errors.js';
import { Absent } from '../calls.js';
import {
  type Applicant,
  type Briefing,
  type Grant,
  leaderCalls,
  memberCalls,
  type Renewal,
} from '../protocol.js';
import { committed, type Dispatcher } from './dispatcher.js';
import { warnOfMistakes } from './newcomer.js';
import type { LeaderParts } from './parts.js';
import { Submissions } from './submissions.js';

const NUDGE_TIMEOUT_MS = 1500;
const PING_TIMEOUT_MS = 1000;

/** Answers the members. Nothing is promised to one before it is committed. */
export class Desk {
  private sharedChanges = 0;
  private readonly termId: string;

  constructor(
    private readonly parts: LeaderParts,
    private readonly dispatcher: Dispatcher,
  ) {
    this.termId = String(parts.term.sequence);
  }

  /** A member that has this version knows all that concerns it. */
  get version(): string {
    return `${this.sharedVersion}.${this.parts.leases.version}`;
  }

  private get sharedVersion(): string {
    return `${this.termId}.${this.sharedChanges}`;
  }

  open(signal: AbortSignal): void {
    const { calls, store } = this.parts;
    const submissions = new Submissions(this.parts);
    calls.serve(leaderCalls.renew, signal, (applicant) => this.renew(applicant));
    calls.serve(leaderCalls.brief, signal, (grants) => grants.flatMap((grant) => this.brief(grant)));
    calls.serve(leaderCalls.submit, signal, async ({ member, first, notices }) => {
      this.checkSure();
      if (submissions.take(member, first, notices)) void this.dispatcher.place();
      await committed(this.parts);
      return null;
    });
    store.onCommit = (tables) => ([...tables].some(isSharedTable) ? this.share() : undefined);
  }

  private async renew(applicant: Applicant): Promise<Renewal> {
    const { roster, leases, store, identity, leaseMs } = this.parts;
    this.checkSure();
    if (!roster.find(applicant.id)) {
      await this.makeRoomFor(applicant);
      void warnOfMistakes(applicant, this.parts);
    }
    if (roster.renew(applicant)) void this.dispatcher.place();
    const grants = leases.ownedBy(applicant.id).map(({ id, lease }) => ({ run: id, fence: lease.fence }));
    const member = roster.find(applicant.id);
    if (member && applicant.isLeaving && grants.length === 0) roster.remove(member);
    const { version, sharedVersion } = this;
    const isCurrent = applicant.sharedVersion === sharedVersion;
    const shared = isCurrent ? undefined : { version: sharedVersion, records: store.records(isSharedTable) };
    await committed(this.parts);
    return { grants, version, identity, leaseMs, shared };
  }

  /** A process that is no longer connected, and had the same name, was this member before a crash. */
  private async makeRoomFor({ id, name }: Applicant): Promise<void> {
    const { roster, calls } = this.parts;
    const namesake = roster.all().find((member) => member.record.name === name && member.id !== id);
    if (!namesake) return;
    const failure = await calls
      .ask(namesake.id, memberCalls.ping, null, PING_TIMEOUT_MS)
      .catch((error: unknown) => error);
    if (failure === null) {
      const advice = 'give each its own name in [cluster], or its own data_dir';
      throw new Refused(`the member at ${namesake.record.address} is called ${name} already; ${advice}`);
    }
    if (!(failure instanceof Absent))
      throw new Unavailable(`another member called ${name} still has a lease`);
    if (roster.find(namesake.id)) roster.remove(namesake);
  }

  private brief({ run, fence }: Grant): Briefing[] {
    const leased = this.parts.leases.find(run);
    if (leased?.lease.fence !== fence) return [];
    const alertNodes = [...leased.run.channels].map(([node, channel]) => ({
      node,
      topics: [...channel.topics],
      forcesChangesOnly: channel.forcesChangesOnly ?? false,
    }));
    return [{ run, fence, definition: leased.definition, origin: leased.lease.origin, alertNodes }];
  }

  /** A user or a setting that has changed holds on every member by the time the change is answered. */
  private async share(): Promise<void> {
    const { roster, calls } = this.parts;
    this.sharedChanges++;
    await Promise.allSettled(
      roster.all().map(({ id }) => calls.ask(id, memberCalls.nudge, null, NUDGE_TIMEOUT_MS)),
    );
  }

  private checkSure(): void {
    if (!this.parts.term.isSure) throw new Unavailable('the leader cannot renew its own lease');
  }
}

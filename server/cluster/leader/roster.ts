import { DAY } from '../../../pipeline/model/duration.js';
import {
  type LostMember,
  lostMembersTable,
  type MemberRecord,
  membersTable,
} from '../../../store/cluster-tables.js';
import { put, remove } from '../../../store/store.js';
import type { WriteBehind } from '../../../store/write-behind.js';
import type { Basics } from '../../basics.js';
import type { Applicant } from '../protocol.js';
import type { Progress } from '../reports.js';
import type { Leases } from './leases.js';
import type { Standing } from './placement.js';

const LOST_SHOWN_FOR = DAY;

export interface Enrolled {
  readonly id: string;
  record: MemberRecord;
  standing: Standing;
  /** On the steady clock. */
  renewedAt: number;
  /** Undefined if it did not answer when it was last asked. */
  progress: Progress | undefined;
}

/** The members whose leases have not run out. */
export class Roster {
  private readonly byId = new Map<string, Enrolled>();
  private readonly lostByName = new Map<string, LostMember>();

  constructor(
    private readonly writes: WriteBehind,
    private readonly leases: Leases,
    private readonly basics: Pick<Basics, 'log' | 'clock'>,
  ) {}

  /** Each gets a whole lease to find the new leader. */
  async load(): Promise<void> {
    for await (const [name, lost] of this.writes.store.entries(lostMembersTable))
      this.lostByName.set(name, lost);
    for await (const [id, record] of this.writes.store.entries(membersTable))
      this.byId.set(id, {
        id,
        record,
        standing: 'unconfirmed',
        renewedAt: performance.now(),
        progress: undefined,
      });
  }

  all(): Enrolled[] {
    return [...this.byId.values()];
  }

  /** Operators must see that the cluster is a member short. */
  lost(): [name: string, lost: LostMember][] {
    const now = this.basics.clock.now();
    for (const [name, { lostAt }] of this.lostByName) {
      if (now.since(lostAt) > LOST_SHOWN_FOR) this.forgetLost(name);
    }
    return [...this.lostByName];
  }

  find(id: string | undefined): Enrolled | undefined {
    return id === undefined ? undefined : this.byId.get(id);
  }

  /** Gives whether its standing has changed. */
  renew({ id, name, address, isLeaving }: Applicant): boolean {
    const standing = isLeaving ? 'leaving' : 'active';
    const known = this.byId.get(id);
    const before = known?.standing;
    const renewedAt = performance.now();
    if (known) Object.assign(known, { standing, renewedAt });
    else {
      const record = { name, address, lastNotice: 0 };
      this.byId.set(id, { id, record, standing, renewedAt, progress: undefined });
      this.writes.add(put(membersTable, id, record));
      this.forgetLost(name);
      this.basics.log.write('info', 'a member has joined', { service: 'cluster', member: name });
    }
    return standing !== before;
  }

  noteNotice(member: Enrolled, lastNotice: number): void {
    member.record = { ...member.record, lastNotice };
    this.writes.add(put(membersTable, member.id, member.record));
  }

  /** The leader could not take renewals, so that time is not held against anyone. */
  excuseAll(): void {
    for (const member of this.byId.values()) member.renewedAt = performance.now();
  }

  /** Its runs are free, and whatever it still sends for them is refused. */
  remove({ id, record, standing }: Enrolled): void {
    const owned = this.leases.ownedBy(id);
    for (const leased of owned) this.leases.change(leased, { owner: undefined });
    this.byId.delete(id);
    this.writes.add(remove(membersTable, id));
    const fields = { service: 'cluster', member: record.name };
    if (standing === 'leaving' && owned.length === 0) {
      this.basics.log.write('info', 'a member has left', fields);
      return;
    }
    this.basics.log.write('warn', 'a member is lost', { ...fields, tasks: owned.length });
    const lost = { address: record.address, lostAt: this.basics.clock.now() };
    this.lostByName.set(record.name, lost);
    this.writes.add(put(lostMembersTable, record.name, lost));
  }

  private forgetLost(name: string): void {
    if (this.lostByName.delete(name)) this.writes.add(remove(lostMembersTable, name));
  }
}

import { type MemberRecord, membersTable } from '../../../store/cluster-tables.js';
import { put, remove } from '../../../store/store.js';
import type { WriteBehind } from '../../../store/write-behind.js';
import type { Log } from '../../log.js';
import type { Applicant } from '../protocol.js';
import type { Progress } from '../reports.js';
import type { Leases } from './leases.js';
import type { Standing } from './placement.js';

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

  constructor(
    private readonly writes: WriteBehind,
    private readonly leases: Leases,
    private readonly log: Log,
  ) {}

  /** Each gets a whole lease to find the new leader. */
  async load(): Promise<void> {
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
      this.log.write('info', 'a member has joined', { service: 'cluster', member: name });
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
    if (standing === 'leaving' && owned.length === 0) this.log.write('info', 'a member has left', fields);
    else this.log.write('warn', 'a member is gone', { ...fields, tasks: owned.length });
  }
}

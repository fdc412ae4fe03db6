import { messageOf } from '../../../pipeline/errors.js';
import type { ClusterIdentity } from '../../../store/cluster-tables.js';
import type { Holder } from '../../../store/nats/commit-log.js';
import { keepDoing } from '../../../store/nats/persist.js';
import { Refused } from '../../errors.js';
import type { Log } from '../../log.js';
import type { Election } from '../election.js';
import { type Grant, leaderCalls } from '../protocol.js';
import type { SharedSettings } from '../shared-settings.js';
import { Changes } from '../waiting.js';

const RENEWALS_PER_LEASE = 5;
const STEP_MS = 50;
const PAUSE_AFTER_FAILURE_MS = 200;

interface MembershipParts {
  readonly self: Holder;
  readonly election: Election;
  readonly settings: SharedSettings;
  readonly leaseMs: number;
  readonly log: Log;
  /** The leader will not have this member. */
  onRefused(error: Error): void;
}

/** Renews a member's leases with the leader, all at once, and learns which it has. */
export class Membership {
  readonly changes = new Changes();
  grants: readonly Grant[] = [];
  identity: ClusterIdentity | undefined;
  /** That of the leader's last answer. */
  version = '';
  isLeaving = false;
  /** Why the last renewal failed, if it did. */
  problem: string | undefined;
  /** Called before anyone waiting for the leases goes on. */
  onGrants: () => void = () => {};
  private validUntil = 0;
  private dueAt = 0;
  private underWay: Promise<void> = Promise.resolve();
  private next: Promise<void> | undefined;

  constructor(private readonly parts: MembershipParts) {}

  /** No other member can have been given this one's runs yet. */
  get isValid(): boolean {
    return performance.now() < this.validUntil;
  }

  run(signal: AbortSignal): Promise<void> {
    return keepDoing(STEP_MS, signal, async () => {
      if (performance.now() >= this.dueAt) await this.renew();
    });
  }

  /** Resolves after a renewal that began after this call, whatever its outcome. */
  renew(): Promise<void> {
    this.next ??= this.underWay.then(() => {
      this.next = undefined;
      return this.ask().catch((error) => this.noteFailure(error));
    });
    this.underWay = this.next;
    return this.next;
  }

  private async ask(): Promise<void> {
    const { self, election, settings, log } = this.parts;
    const began = performance.now();
    const applicant = {
      ...self,
      isLeaving: this.isLeaving,
      sharedVersion: settings.version,
      leaseMs: this.parts.leaseMs,
    };
    const { grants, identity, version, shared, leaseMs } = await election.ask(leaderCalls.renew, applicant);
    if (shared) await settings.replace(shared);
    if (this.identity && this.problem !== undefined)
      log.write('info', 'in touch with the leader again', { service: 'cluster' });
    this.grants = grants;
    this.identity = identity;
    this.version = version;
    this.problem = undefined;
    this.validUntil = began + leaseMs;
    this.dueAt = began + leaseMs / RENEWALS_PER_LEASE;
    this.onGrants();
    this.changes.announce();
  }

  private noteFailure(error: unknown): void {
    const { log, onRefused } = this.parts;
    this.dueAt = performance.now() + PAUSE_AFTER_FAILURE_MS;
    if (error instanceof Refused) onRefused(error);
    if (this.identity && this.problem === undefined)
      log.write('warn', 'cannot reach the leader', { service: 'cluster', err: messageOf(error) });
    this.problem = messageOf(error);
  }
}

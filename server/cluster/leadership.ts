import { once } from 'node:events';
import { messageOf } from '../../pipeline/errors.js';
import type { Holder } from '../../store/nats/commit-log.js';
import { pause } from '../../store/nats/persist.js';
import type { Term } from '../../store/nats/term.js';
import { type Leader, type LeaderSetup, openLeader } from './leader/leader.js';
import { Changes, inTime } from './waiting.js';

const LONGEST_RESIGNATION_MS = 2000;
const LONGEST_SEEING_OFF_MS = 3000;
/** The services get their shutdown timeout, and this much more for their last commits. */
const CLOSING_MARGIN_MS = 2000;

interface LeadershipParts extends Omit<LeaderSetup, 'term' | 'previous'> {
  readonly graceMs: number;
  /** Fires when the member is to lead no more. */
  readonly signal: AbortSignal;
  /** Comes once the services run, and before they get requests. */
  onLeading(leader: Leader): Promise<void>;
  onFailure(error: unknown): void;
}

/** Takes a member through its terms as the leader. */
export class Leadership {
  /** While its services run. */
  leader: Leader | undefined;
  readonly changes = new Changes();

  constructor(private readonly parts: LeadershipParts) {}

  /** Resolves once the term is over. */
  async lead(term: Term, previous: Holder | undefined): Promise<void> {
    const { log, signal, leaseMs, onFailure } = this.parts;
    try {
      await this.serve(term, previous);
    } catch (error) {
      const hasFailed = !term.signal.aborted;
      await term.resign(LONGEST_RESIGNATION_MS);
      if (!hasFailed) return;
      log.write('error', 'cannot lead the cluster', { service: 'cluster', err: messageOf(error) });
      onFailure(error);
      // Another member may do better.
      await pause(leaseMs, signal);
    }
  }

  private async serve(term: Term, previous: Holder | undefined): Promise<void> {
    const { log, signal, onLeading } = this.parts;
    const leader = await openLeader({ ...this.parts, term, previous });
    try {
      await onLeading(leader);
      log.write('info', 'leading the cluster', { service: 'cluster' });
      this.become(leader);
      if (!signal.aborted && !term.signal.aborted)
        await Promise.race([once(signal, 'abort'), once(term.signal, 'abort')]);
    } finally {
      await this.stepDown(leader, term);
    }
  }

  private async stepDown(leader: Leader, term: Term): Promise<void> {
    const { log, graceMs } = this.parts;
    if (term.signal.aborted) {
      this.become(undefined);
      log.write('warn', 'another member has become the leader', { service: 'cluster' });
      await inTime(CLOSING_MARGIN_MS, leader.server.close(0));
      return;
    }
    await leader.seeOffLeavers(LONGEST_SEEING_OFF_MS);
    this.become(undefined);
    await inTime(graceMs + CLOSING_MARGIN_MS, leader.server.close());
    await term.resign(LONGEST_RESIGNATION_MS);
  }

  private become(leader: Leader | undefined): void {
    this.leader = leader;
    this.changes.announce();
  }
}

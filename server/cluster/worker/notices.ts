import { persist } from '../../../store/nats/persist.js';
import type { Election } from '../election.js';
import { leaderCalls, type Notice } from '../protocol.js';
import { Changes } from '../waiting.js';

const MOST_AT_ONCE = 500;
/** With more waiting, the tasks wait too. Their points are safe in the journal. */
const MOST_WAITING = 20_000;
const TIMEOUT_MS = 3000;

/** Brings a member's notices to whoever leads: in order, and each until the leader has committed it. */
export class Notices {
  /** The number of the latest. */
  last = 0;
  private waiting: Notice[] = [];
  private readonly changes = new Changes();

  constructor(
    private readonly member: string,
    private readonly election: Election,
    private readonly signal: AbortSignal,
  ) {
    void this.send();
  }

  add(notice: Notice): void {
    this.last++;
    if (this.waiting.push(notice) === 1) this.changes.announce();
  }

  async whenRoom(): Promise<void> {
    await this.changes.until(() => this.waiting.length < MOST_WAITING, this.signal);
  }

  /** Resolves once those so far are committed, or `limit` has come. */
  async whenCommitted(limit: AbortSignal): Promise<void> {
    const { last } = this;
    await this.changes.until(() => this.last - this.waiting.length >= last, limit);
  }

  private async send(): Promise<void> {
    const { member, election, signal, changes } = this;
    while (!signal.aborted && (await changes.until(() => this.waiting.length > 0, signal))) {
      const notices = this.waiting.slice(0, MOST_AT_ONCE);
      const request = { member, notices, first: this.last - this.waiting.length + 1 };
      try {
        await persist(signal, () => election.ask(leaderCalls.submit, request, TIMEOUT_MS));
      } catch {
        return;
      }
      this.waiting = this.waiting.slice(notices.length);
      changes.announce();
    }
  }
}

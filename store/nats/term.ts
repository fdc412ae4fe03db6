import { setMaxListeners } from 'node:events';
import type { Operation } from '../operations.js';
import { CannotStore } from '../store.js';
import type { CommitLog, Holder, LastCommit } from './commit-log.js';
import { keepDoing } from './persist.js';

const RENEWALS_PER_LEASE = 5;

/**
 * One member's time as the leader. Each commit names the one before it, so that none gets in once another
 * member has appended. The others do so only after a whole lease without a commit.
 */
export class Term {
  /** The buckets hold all commits up to this one. The next commit says so. */
  applied: number;
  /** As the last commit has it. */
  noted: number;
  private readonly ending = new AbortController();
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  private constructor(
    readonly log: CommitLog,
    private readonly leader: Holder,
    private readonly leaseMs: number,
    /** The number of the last commit. */
    public sequence: number,
    applied: number,
    private renewedAt: number,
  ) {
    this.applied = applied;
    this.noted = applied;
    setMaxListeners(0, this.signal);
    void keepDoing(leaseMs / RENEWALS_PER_LEASE, this.signal, () => this.renewIfIdle());
  }

  /** Undefined if another member was quicker, or the leader has committed since `last`. */
  static async claim(
    log: CommitLog,
    leader: Holder,
    { last, leaseMs, signal }: { last: LastCommit | undefined; leaseMs: number; signal: AbortSignal },
  ): Promise<Term | undefined> {
    const applied = last?.applied ?? 0;
    const began = performance.now();
    const claim = { leader, applied, hasResigned: false, operations: [] };
    const sequence = await log.append(claim, last?.sequence ?? 0, signal);
    return sequence === undefined ? undefined : new Term(log, leader, leaseMs, sequence, applied, began);
  }

  /** Fires when the term is over. */
  get signal(): AbortSignal {
    return this.ending.signal;
  }

  /** No other member can have become the leader yet. */
  get isSure(): boolean {
    return !this.signal.aborted && performance.now() - this.renewedAt < this.leaseMs;
  }

  /** Its commits get through, so NATS is working. */
  get isPrompt(): boolean {
    return performance.now() - this.renewedAt < (2 * this.leaseMs) / RENEWALS_PER_LEASE;
  }

  /** Waits for NATS as long as it takes. Throws only if the term is over, and then `onStored` is not called. */
  commit(operations: Operation[], onStored?: () => void, hasResigned = false): Promise<void> {
    this.waiting++;
    const done = this.queue.then(async () => {
      try {
        this.sequence = await this.append(operations, hasResigned);
        onStored?.();
      } finally {
        this.waiting--;
      }
    });
    this.queue = done.catch(() => {});
    return done;
  }

  /** Lets another member take over at once. */
  async resign(patienceMs: number): Promise<void> {
    const timer = setTimeout(() => this.end(), patienceMs);
    await this.commit([], undefined, true).catch(() => {});
    clearTimeout(timer);
    this.end();
  }

  end(): void {
    this.ending.abort();
  }

  private async renewIfIdle(): Promise<void> {
    if (this.waiting === 0) await this.commit([]).catch(() => {});
  }

  private async append(operations: Operation[], hasResigned: boolean): Promise<number> {
    const { leader, applied, signal } = this;
    const began = performance.now();
    const commit = { leader, applied, hasResigned, operations };
    const sequence = signal.aborted
      ? undefined
      : await this.log.append(commit, this.sequence, signal).catch(() => undefined);
    if (sequence === undefined) {
      this.end();
      throw new CannotStore('this member is no longer the leader, so the change may not have been made');
    }
    this.noted = applied;
    this.renewedAt = began;
    return sequence;
  }
}

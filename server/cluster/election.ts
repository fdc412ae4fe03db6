import { messageOf } from '../../pipeline/errors.js';
import type { CommitLog, Holder, LastCommit } from '../../store/nats/commit-log.js';
import { Final, keepDoing } from '../../store/nats/persist.js';
import { Term } from '../../store/nats/term.js';
import { Unavailable } from '../errors.js';
import type { Log } from '../log.js';
import { Absent, type Call, type Calls } from './calls.js';
import { memberCalls } from './protocol.js';
import { Changes } from './waiting.js';

export type { Holder };

const POLL_MS = 200;
const SLOW_ANSWER_MS = 500;

interface ElectionParts {
  readonly self: Holder;
  readonly commits: CommitLog;
  readonly calls: Calls;
  readonly leaseMs: number;
  readonly log: Log;
  /** Serves as the leader until the term is over. `previous` has lost its lease, if it did not resign. */
  lead(term: Term, previous: Holder | undefined): Promise<void>;
  /** This member cannot go on. */
  onHopeless(error: Error): void;
}

/** Knows who the leader is, and takes its place when it has resigned or let its lease run out. */
export class Election {
  leader: Holder | undefined;
  /** Why the commits could not be read, if they could not the last time. */
  problem: string | undefined;
  private readonly changes = new Changes();
  /** While the leader answers, there is no need to look at its commits. */
  private isInDoubt = true;
  private watched: { readonly sequence: number; readonly since: number } | undefined;

  constructor(private readonly parts: ElectionParts) {}

  /** Until `signal` fires, and a term that is under way then has ended. */
  async run(signal: AbortSignal): Promise<void> {
    const look = (): Promise<void> => this.look(signal).catch((error) => this.noteFailure(error));
    await look();
    await keepDoing(POLL_MS, signal, async () => {
      if (this.isInDoubt) await look();
    });
  }

  async ask<Request, Answer>(
    call: Call<Request, Answer>,
    request: Request,
    timeoutMs?: number,
  ): Promise<Answer> {
    const { leader } = this;
    if (!leader) throw new Unavailable('the cluster has no leader at the moment');
    const slow = setTimeout(() => this.doubt(), SLOW_ANSWER_MS);
    const done = new AbortController();
    const replaced = this.whenReplaced(leader, done.signal).then(() => {
      throw new Unavailable('the leader has changed');
    });
    try {
      const answer = await Promise.race([
        this.parts.calls.ask(leader.id, call, request, timeoutMs),
        replaced,
      ]);
      this.isInDoubt = false;
      return answer;
    } catch (error) {
      this.doubt();
      throw error;
    } finally {
      clearTimeout(slow);
      done.abort();
    }
  }

  /** False if `signal` fires first. */
  whenReplaced({ id }: Holder, signal: AbortSignal): Promise<boolean> {
    return this.changes.until(() => this.leader !== undefined && this.leader.id !== id, signal);
  }

  doubt(): void {
    this.isInDoubt = true;
  }

  private async look(signal: AbortSignal): Promise<void> {
    const { commits, self, leaseMs, lead } = this.parts;
    const last = await commits.last(signal);
    this.problem = undefined;
    this.follow(last?.hasResigned ? undefined : last?.leader);
    if (last && !(await this.isVacant(last))) return;
    const term = await Term.claim(commits, self, { last, leaseMs, signal });
    if (!term) return;
    this.follow(self);
    await lead(term, last?.leader);
    this.follow(undefined);
    this.doubt();
  }

  private async isVacant({ sequence, leader, hasResigned }: LastCommit): Promise<boolean> {
    const { self, leaseMs, calls } = this.parts;
    if (hasResigned) return true;
    if (this.watched?.sequence !== sequence) this.watched = { sequence, since: performance.now() };
    if (performance.now() - this.watched.since > leaseMs) return true;
    if (leader.name !== self.name || leader.id === self.id) return false;
    // It has this member's name, so if it is not connected it was this member's last process.
    const failure = await calls.ask(leader.id, memberCalls.ping, null).catch((error: unknown) => error);
    return failure instanceof Absent;
  }

  private follow(leader: Holder | undefined): void {
    if (leader?.id === this.leader?.id) return;
    this.leader = leader;
    this.changes.announce();
  }

  private noteFailure(error: unknown): void {
    // While NATS fails, the leader cannot renew either, so that time is not held against it.
    this.watched = undefined;
    if (error instanceof Final) this.parts.onHopeless(error);
    else if (this.problem === undefined)
      this.parts.log.write('warn', 'JetStream does not answer', {
        service: 'cluster',
        err: messageOf(error),
      });
    this.problem = messageOf(error);
  }
}

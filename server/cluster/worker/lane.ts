import { messageOf } from '../../../pipeline/errors.js';
import type { Time } from '../../../pipeline/model/time.js';
import {
  type JournalStream,
  type Order,
  orderIn,
  type StreamEntry,
  type WriteTarget,
} from '../../../store/nats/journal-stream.js';
import { KeyedLock } from '../../keyed-lock.js';
import type { Log } from '../../log.js';
import { Slices } from '../../slices.js';
import type { Workshop } from '../../workshop.js';
import { isDowntime } from '../history.js';
import type { Progress } from '../reports.js';
import { Changes } from '../waiting.js';
import { Crew } from './crew.js';
import { type OwnedRun, suspend } from './owned-run.js';

/** Moving a run restarts its agents and its statistics, so those that were here first stay unless that saves much. */
const WORTH_A_MOVE_BYTES = 16 * 2 ** 20;

export interface LaneParts {
  readonly journal: JournalStream;
  readonly workshop: Workshop;
  readonly log: Log;
  /** Resolves when the member may go on: its leases hold, and the leader keeps up with its events. */
  mayGoOn(): Promise<void>;
  /** These have left the lane at its present position. It waits until their state has been taken. */
  onStopped(stopped: { recalled: OwnedRun[]; ended: OwnedRun[] }, at: Progress): Promise<void>;
  onFailed(run: OwnedRun, error: unknown): void;
}

/** Plays the journal to some runs. Their clock is the journal's, so a replay gives the same on every member. */
export class Lane {
  crew: Crew;
  readonly changes = new Changes();
  position: number;
  /** The milliseconds spent on points and timers so far. */
  busyMs = 0;
  /** When it last played an entry that was the journal's latest. */
  upToDateAt = 0;
  /** Each begins once the lane has come to its position. */
  private waiting: OwnedRun[] = [];
  private readonly lock = new KeyedLock();
  private readonly slices = new Slices();
  private readonly ending = new AbortController();
  private entries: AsyncGenerator<StreamEntry> | undefined;

  constructor(
    private readonly parts: LaneParts,
    { position, time }: Progress,
    isCatchingUp: boolean,
  ) {
    this.position = position;
    this.crew = new Crew(parts, time, isCatchingUp);
  }

  get progress(): Progress {
    return { position: this.position, time: this.crew.clock.now() };
  }

  get isClosed(): boolean {
    return this.ending.signal.aborted;
  }

  get isEmpty(): boolean {
    return this.runs().length === 0 && this.waiting.every(({ isDropped }) => isDropped);
  }

  runs(): OwnedRun[] {
    return this.crew.runs();
  }

  /** Runs `work` between two entries. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.lock.run([''], work);
  }

  /** Call this in a turn, with runs that are not behind the lane. */
  async admit(runs: readonly OwnedRun[]): Promise<void> {
    this.waiting = [...this.waiting, ...runs];
    await this.startDue();
  }

  /** Waits for the next entry if need be. */
  async playNext(): Promise<void> {
    this.entries ??= this.parts.journal.follow(
      this.position,
      (target) => this.crew.wants(target),
      this.ending.signal,
    );
    const { value: entry } = await this.entries.next();
    if (!entry) return;
    await this.parts.mayGoOn();
    await this.inTurn(() => this.play(entry));
    if (entry.isLatest) this.upToDateAt = performance.now();
    this.changes.announce();
    if (this.slices.isOver) await this.rest();
  }

  /**
   * Call this in a turn, with a lane that has caught up with this one, or has no runs left. The runs of one
   * crew move into the other by being saved and restored, which takes seconds for a large state.
   */
  async absorb(other: Lane): Promise<void> {
    other.close();
    if (other.crew.bytes > this.crew.bytes + WORTH_A_MOVE_BYTES) {
      [this.crew, other.crew] = [other.crew, this.crew];
      this.crew.goLive();
    }
    // What has looped back from a timer or a query waits for a timer that is due now.
    other.crew.clock.advance(0);
    const moving = other.crew.takeOut(other.runs().map(({ grant }) => grant.run));
    await suspend(moving);
    for (const run of moving) this.putAside(run);
    for (const run of moving) run.release();
    await this.admit([...moving, ...other.waiting]);
  }

  close(): void {
    this.ending.abort();
  }

  private putAside(run: OwnedRun): void {
    try {
      run.resumption = { ...this.progress, snapshot: run.task?.snapshot() };
    } catch (error) {
      this.parts.onFailed(run, error);
    }
  }

  private async play(entry: StreamEntry): Promise<void> {
    const { position, time, target } = entry;
    const followsLoss = position > this.position + 1;
    if (followsLoss) this.reportLoss(`it lacks entries from ${this.crew.clock.now()} to ${time}`);
    if (followsLoss || isDowntime(this.crew.clock.now(), time)) this.crew.skipTo(time);
    await this.reach(time);
    try {
      if (target && this.crew.wants(target)) await this.write(target, await entry.body(), time);
      if (entry.isOrder) await this.obey(orderIn(await entry.body()), position);
    } catch (error) {
      // An entry that fails must not keep the tasks from all that follow.
      if (!this.isClosed) this.reportLoss(`entry ${position} failed: ${messageOf(error)}`);
    }
    this.position = position;
    await this.startDue();
  }

  private async write(target: WriteTarget, body: Buffer, now: Time): Promise<void> {
    const busyMs = await this.slices.readAll(
      this.crew.engine.reader(body, { ...target, now }),
      this.crew.engine.write,
    );
    this.busyMs += busyMs;
  }

  private async obey({ ended, recalled, forgotten }: Order, position: number): Promise<void> {
    if (forgotten) this.crew.find(forgotten.run)?.task?.forgetGroups(forgotten.groups);
    const stopped = { ended: this.crew.takeOut(ended), recalled: this.crew.takeOut(recalled) };
    await this.parts.onStopped(stopped, { position, time: this.crew.clock.now() });
  }

  private async startDue(): Promise<void> {
    if (this.waiting.length === 0) return;
    const isDue = ({ resumption }: OwnedRun): boolean => resumption.position <= this.position;
    const due = this.waiting.filter((run) => isDue(run) && !run.isDropped);
    this.waiting = this.waiting.filter((run) => !isDue(run));
    for (const run of due) {
      try {
        await this.crew.add(run);
      } catch (error) {
        this.parts.onFailed(run, error);
      }
      if (this.slices.isOver) await this.slices.rest();
    }
  }

  private async reach(time: Time): Promise<void> {
    for (let isThere = false; !isThere; ) {
      const start = performance.now();
      do isThere = this.crew.clock.stepTowards(time);
      while (!isThere && !this.slices.isOver);
      this.busyMs += performance.now() - start;
      if (!isThere) await this.slices.rest();
    }
  }

  /** A replay comes faster than life, and must not overflow the queues of nodes that wait for others. */
  private async rest(): Promise<void> {
    if (this.crew.isCatchingUp) await Promise.all(this.runs().map(({ task }) => task?.caughtUp()));
    await this.slices.rest();
  }

  private reportLoss(err: string): void {
    if (this.runs().length > 0) this.parts.log.write('error', 'writes are missing from the journal', { err });
  }
}

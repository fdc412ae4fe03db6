import { messageOf } from '../../../pipeline/errors.js';
import type { Time } from '../../../pipeline/model/time.js';
import { Engine } from '../../../pipeline/run/engine.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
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
import { isDowntime, isReadBy } from '../history.js';
import type { Progress } from '../reports.js';
import { Changes } from '../waiting.js';
import type { OwnedRun } from './owned-run.js';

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

/** An engine and its runs at one position of the journal. Its clock is the journal's, so a replay gives the same. */
export class Lane {
  readonly engine: Engine;
  readonly changes = new Changes();
  position: number;
  /** The milliseconds spent on points and timers so far. */
  busyMs = 0;
  /** When it last played an entry that was the journal's latest. */
  upToDateAt = 0;
  private readonly clock: VirtualClock;
  private readonly running = new Map<string, OwnedRun>();
  /** Each begins once the lane has come to its position. */
  private waiting: OwnedRun[] = [];
  private readonly lock = new KeyedLock();
  private readonly slices = new Slices();
  private readonly ending = new AbortController();
  private entries: AsyncGenerator<StreamEntry> | undefined;

  constructor(
    private readonly parts: LaneParts,
    { position, time }: Progress,
    private readonly isCatchingUp: boolean,
  ) {
    this.position = position;
    this.clock = new VirtualClock(time);
    this.engine = new Engine(parts.workshop.catalog, {
      clock: this.clock,
      services: parts.workshop.services,
      log: (level, message, fields) => parts.log.write(level, message, { service: 'kapacitor', ...fields }),
      stopwatch: () => performance.now(),
      isRecovering: () => isCatchingUp,
    });
  }

  get progress(): Progress {
    return { position: this.position, time: this.clock.now() };
  }

  get isClosed(): boolean {
    return this.ending.signal.aborted;
  }

  get isEmpty(): boolean {
    return this.runs().length === 0 && this.waiting.every(({ isDropped }) => isDropped);
  }

  runs(): OwnedRun[] {
    for (const [id, run] of this.running) if (run.isDropped) this.running.delete(id);
    return [...this.running.values()];
  }

  holds(run: OwnedRun): boolean {
    return this.running.get(run.grant.run) === run;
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
      (target) => this.wants(target),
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

  /** Gives up its runs as they are. */
  close(): { running: OwnedRun[]; waiting: OwnedRun[] } {
    const held = { running: this.runs(), waiting: this.waiting };
    this.ending.abort();
    this.running.clear();
    this.waiting = [];
    return held;
  }

  private wants(target: WriteTarget): boolean {
    for (const { graph, task } of this.running.values()) {
      if (task && graph.type === 'stream' && isReadBy(graph.dbrps, target)) return true;
    }
    return false;
  }

  private async play(entry: StreamEntry): Promise<void> {
    const { position, time, target } = entry;
    const followsLoss = position > this.position + 1;
    if (followsLoss) this.reportLoss(`it lacks entries from ${this.clock.now()} to ${time}`);
    if (followsLoss || isDowntime(this.clock.now(), time)) this.skipTo(time);
    await this.reach(time);
    try {
      if (target && this.wants(target)) await this.write(target, await entry.body(), time);
      if (entry.isOrder) await this.obey(orderIn(await entry.body()), position);
    } catch (error) {
      // An entry that fails must not keep the tasks from all that follow.
      if (!this.isClosed) this.reportLoss(`entry ${position} failed: ${messageOf(error)}`);
    }
    this.position = position;
    await this.startDue();
  }

  private async write(target: WriteTarget, body: Buffer, now: Time): Promise<void> {
    const busyMs = await this.slices.readAll(this.engine.reader(body, { ...target, now }), this.engine.write);
    this.busyMs += busyMs;
  }

  private async obey({ ended, recalled, forgotten }: Order, position: number): Promise<void> {
    if (forgotten) this.running.get(forgotten.run)?.task?.forgetGroups(forgotten.groups);
    const stopped = { ended: this.takeOut(ended), recalled: this.takeOut(recalled) };
    await this.parts.onStopped(stopped, { position, time: this.clock.now() });
  }

  private takeOut(ids: readonly string[]): OwnedRun[] {
    const runs = ids.flatMap((id) => this.running.get(id) ?? []);
    for (const id of ids) this.running.delete(id);
    return runs.filter(({ isDropped }) => !isDropped);
  }

  private async startDue(): Promise<void> {
    if (this.waiting.length === 0) return;
    const isDue = ({ resumption }: OwnedRun): boolean => resumption.position <= this.position;
    const due = this.waiting.filter((run) => isDue(run) && !run.isDropped);
    this.waiting = this.waiting.filter((run) => !isDue(run));
    for (const run of due) {
      try {
        await run.start(this.engine);
        if (!run.isDropped) this.running.set(run.grant.run, run);
      } catch (error) {
        this.parts.onFailed(run, error);
      }
      if (this.slices.isOver) await this.slices.rest();
    }
  }

  private skipTo(time: Time): void {
    const gap = time.since(this.clock.now());
    if (gap <= 0) return;
    this.clock.jumpTo(time);
    for (const { task } of this.running.values()) task?.skipDowntime(gap);
  }

  private async reach(time: Time): Promise<void> {
    for (let isThere = false; !isThere; ) {
      const start = performance.now();
      do isThere = this.clock.stepTowards(time);
      while (!isThere && !this.slices.isOver);
      this.busyMs += performance.now() - start;
      if (!isThere) await this.slices.rest();
    }
  }

  /** A replay comes faster than life, and must not overflow the queues of nodes that wait for others. */
  private async rest(): Promise<void> {
    if (this.isCatchingUp) await Promise.all(this.runs().map(({ task }) => task?.caughtUp()));
    await this.slices.rest();
  }

  private reportLoss(err: string): void {
    if (this.running.size > 0) this.parts.log.write('error', 'writes are missing from the journal', { err });
  }
}

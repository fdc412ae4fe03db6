import type { Clock } from '../../pipeline/clock.js';
import { messageOf } from '../../pipeline/errors.js';
import type { Duration } from '../../pipeline/model/duration.js';
import type { Time } from '../../pipeline/model/time.js';
import { NodeErrors } from '../../pipeline/run/node-errors.js';
import type { DowntimeEntry, Entry, Journal } from '../../store/journal/journal.js';
import { Unavailable } from '../errors.js';
import type { Log } from '../log.js';
import { Slices } from '../slices.js';
import { TaskClock } from './task-clock.js';

export interface TimelineParts {
  /** None if it is turned off. */
  readonly journal: Journal | undefined;
  readonly syncsBeforeAnswer: boolean;
  readonly wall: Clock;
  readonly log: Log;
  onDowntime(gap: Duration): void;
}

/** Puts all that happens to the live tasks into one order: first into the journal, then into effect. */
export class Timeline {
  readonly clock: TaskClock;
  readonly failures: NodeErrors;
  /** That of the last entry to take effect. */
  position = 0;
  isRecovering = true;
  private last: Promise<unknown> = Promise.resolve();
  /** While a change waits for its turn, no later entry may be appended. */
  private changing: Promise<unknown> | undefined;
  private readonly slices = new Slices();
  private isSkipping = false;
  private isClosed = false;

  constructor(private readonly parts: TimelineParts) {
    const { wall, log } = parts;
    this.clock = new TaskClock(wall, () => this.skipGap());
    this.failures = new NodeErrors(wall, (fields) => log.write('error', 'cannot write the journal', fields));
  }

  /** The recovery is over. From the time that it reached until now, the server was down. */
  async goLive(): Promise<void> {
    this.isRecovering = false;
    await this.recordDowntime(true);
    this.clock.release();
  }

  /** Appends the entry now, and applies it in its turn. Throws `Unavailable`, having done neither, if the disk fails. */
  async submit<Made extends Entry, Result>(
    make: (time: Time) => Made,
    apply: (entry: Made, position: number) => Promise<Result>,
  ): Promise<Result> {
    if (this.clock.hasGap) this.skipGap();
    while (this.changing) await this.changing;
    const entry = make(this.parts.wall.now());
    const appended = this.append(entry);
    return this.inTurn(async () => {
      const position = await appended;
      if (position === undefined) throw this.unavailable();
      await this.clock.reach(entry.time);
      this.position = position;
      return apply(entry, position);
    });
  }

  /** For an entry that depends on the state: it is made in its turn. It is applied even if the disk fails. */
  change<Made extends Entry>(
    make: (time: Time) => Made | Promise<Made>,
    apply: (entry: Made) => void,
  ): Promise<void> {
    if (this.clock.hasGap) this.skipGap();
    return this.alone(async (time) => {
      await this.clock.reach(time);
      apply(await this.record(await make(time)));
    });
  }

  /** Resolves once the entries so far are as safe as an answer promises. */
  async secured(): Promise<void> {
    if (!this.parts.syncsBeforeAnswer) return;
    await this.parts.journal?.sync().catch((error) => {
      this.failures.add(error);
      throw new Unavailable(`the journal cannot be synced: ${messageOf(error)}`);
    });
  }

  /** It has no effect on the tasks, so it need not wait for its turn. Losing it does no harm. */
  noteAnswered(upTo: number): void {
    const { journal, wall } = this.parts;
    if (this.isClosed) return;
    const pass = (position: number): void => {
      if (position === this.position + 1) this.position = position;
    };
    journal?.append({ kind: 'answered', time: wall.now(), upTo }).then(pass, () => {});
  }

  /** Runs `work` between two entries, with the clock standing still. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    this.clock.hold();
    const done = this.last
      .then(() => this.restIfDue())
      .then(work)
      .finally(() => this.clock.release());
    this.last = done.catch(() => {});
    return done;
  }

  async applyDowntime({ from, time }: Pick<DowntimeEntry, 'from' | 'time'>): Promise<void> {
    await this.clock.reach(from);
    this.clock.jumpTo(time);
    this.parts.onDowntime(time.since(from));
    await this.clock.reach(time);
  }

  /** Lets what was submitted take effect, and stops the clock for good. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.clock.hold();
    while (this.changing) await this.changing;
    await this.last;
  }

  /** Many short turns in a row must not keep the API waiting either. */
  private async restIfDue(): Promise<void> {
    if (this.slices.isOver) await this.slices.rest();
  }

  private skipGap(): void {
    if (this.isSkipping || this.isClosed || this.isRecovering) return;
    this.isSkipping = true;
    void this.recordDowntime(false).finally(() => {
      this.isSkipping = false;
    });
  }

  private recordDowntime(isRestart: boolean): Promise<void> {
    return this.alone(async (time) => {
      await this.applyDowntime(
        await this.record({ kind: 'downtime', from: this.clock.now(), time, isRestart }),
      );
    });
  }

  private async alone(work: (time: Time) => Promise<void>): Promise<void> {
    while (this.changing) await this.changing;
    const time = this.parts.wall.now();
    const done = this.inTurn(() => work(time));
    const open = (): void => {
      this.changing = undefined;
    };
    this.changing = done.then(open, open);
    return done;
  }

  private async record<Made extends Entry>(entry: Made): Promise<Made> {
    this.position = (await this.append(entry)) ?? this.position;
    return entry;
  }

  /** Undefined if the disk fails. */
  private async append(entry: Entry): Promise<number | undefined> {
    try {
      const position = (await this.parts.journal?.append(entry)) ?? this.position;
      this.clock.isCutOff = false;
      return position;
    } catch (error) {
      this.clock.isCutOff = true;
      this.failures.add(error);
      return undefined;
    }
  }

  private unavailable(): Unavailable {
    const cause = this.failures.latest?.message;
    return new Unavailable(
      `the journal cannot be written, so no point was taken; is the disk full? ${cause}`,
    );
  }
}

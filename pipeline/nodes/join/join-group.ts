import { z } from 'zod';
import type { Message } from '../../model/batch.js';
import type { Duration } from '../../model/duration.js';
import { saved } from '../../model/saved.js';
import type { Group } from '../../model/series.js';
import type { Time } from '../../model/time.js';
import { pointCountOf } from '../../run/memory.js';
import type { Counter, GroupOperator, NodeContext, Saves } from '../../run/operator.js';
import type { Alarm, Alarms, Sleeper } from '../timed/alarms.js';
import { Backlog, savedBacklog } from '../timed/backlog.js';
import type { Merger } from './merger.js';

const BYTES_PER_SIDE = 350;

/** What the groups of one node share. */
export interface JoinContext {
  readonly node: NodeContext;
  readonly merger: Merger;
  readonly maxWait: Duration | undefined;
  readonly alarms: Alarms;
  /** For each side, how many sets lack it. */
  readonly waiting: readonly Counter[];
  /** For each side, how many sets were given up on without it. */
  readonly missing: readonly Counter[];
  /** Messages older than the last that their side delivered in their group, or that outlasted the longest wait. */
  readonly late: Counter;
  readonly overflow: Error;
}

/** When a message that arrives now stops waiting. */
export function deadlineOfArrival({ maxWait, node }: JoinContext): Time | undefined {
  return maxWait === undefined ? undefined : node.uptime.now().plus(maxWait);
}

/** Where batches wait, each is taken to be as large as the oldest, so that none need be visited. */
export function pointsIn<Item>(backlog: Backlog<Item>, messageOf: (item: Item) => Message): number {
  const oldest = backlog.at(0);
  return oldest ? backlog.size * pointCountOf(messageOf(oldest.item)) : 0;
}

export const savedHeads = z.array(saved.time.nullable());

export const joinGroupState = z.object({
  heads: savedHeads,
  sides: z.array(savedBacklog(saved.message)),
  missed: savedHeads.optional(),
});
type State = z.infer<typeof joinGroupState>;

/**
 * One group's waiting messages. The nth of a time on each side form a set. Each side has a list of its own,
 * so that one that lags still only adds at the end. All times given to it are rounded.
 */
export class JoinGroup implements GroupOperator, Saves<State>, Sleeper {
  /** The time that each side delivered last. */
  heads: (Time | null)[];
  private readonly sides: readonly Backlog<Message>[];
  private readonly alarm: Alarm | undefined;
  /** For each side, the latest time of a set that the clock let go without it. Undefined until there is one. */
  private missed: (Time | null)[] | undefined = undefined;

  constructor(
    private readonly group: Group,
    private readonly context: JoinContext,
  ) {
    this.heads = context.waiting.map(() => null);
    this.sides = context.waiting.map(() => new Backlog());
    this.alarm = context.maxWait === undefined ? undefined : context.alarms.create(this);
  }

  get ownBytes(): number {
    return BYTES_PER_SIDE * this.sides.length;
  }

  get heldPoints(): number {
    let points = 0;
    for (const side of this.sides) points += pointsIn(side, (message) => message);
    return points;
  }

  receive(side: number, time: Time, message: Message): void {
    if (this.isLate(side, time)) this.context.late.value++;
    // The usual case: the message is all that the oldest set lacks, and need not be held at all.
    if (this.completesOldest(side, time)) {
      const set = this.takeSet(time);
      set[side] = message;
      this.sendSet(time, set);
    } else this.add(side, time, message);
    this.advance(side, time);
  }

  isLate(side: number, time: Time): boolean {
    return this.heads[side]?.isAfter(time) || this.hasMissed(side, time);
  }

  /** Whether the clock has ended the wait for this side at that time. */
  hasMissed(side: number, time: Time): boolean {
    return this.missed?.[side]?.isBefore(time) === false;
  }

  /** Puts a message into the first set of its time that lacks its side, or into a new one. */
  add(side: number, time: Time, message: Message, deadline = deadlineOfArrival(this.context)): void {
    const { waiting } = this.context;
    if (this.setsLacking(side, time) === 0) {
      for (const counter of waiting) counter.value++;
    }
    (waiting[side] as Counter).value--;
    this.sides[side]?.hold(time, message, deadline);
  }

  /** Puts a message into every set of its time that lacks its side. */
  share(side: number, time: Time, message: Message): void {
    for (let left = this.setsLacking(side, time); left > 0; left--) this.add(side, time, message);
  }

  /** Notes how far a side has come, and sends the sets that need wait no longer. */
  advance(side: number, time: Time): void {
    this.heads[side] = time;
    this.sendReady();
  }

  /** Gives up on the oldest sets until no side has more than `most` messages. */
  shrinkTo(most: number): void {
    const isOver = (): boolean => this.sides.some(({ size }) => size > most);
    for (let time = this.oldestTime(); time && isOver(); time = this.oldestTime()) {
      this.context.node.fail(this.context.overflow);
      this.send(time);
    }
    this.sendReady();
  }

  wake(due: Time): void {
    for (const side of this.sides) {
      for (let time = this.oldestTime(); time && side.isOverdue(due); time = this.oldestTime()) {
        this.noteMissed(time);
        this.send(time);
      }
    }
    this.sendReady();
  }

  finish(): void {
    for (let time = this.oldestTime(); time; time = this.oldestTime()) this.send(time);
  }

  release(): void {
    this.alarm?.release();
    for (let time = this.oldestTime(); time; time = this.oldestTime()) this.countMissing(this.takeSet(time));
  }

  save(): State {
    const now = this.context.node.uptime.now();
    return {
      heads: this.heads,
      sides: this.sides.map((side) => side.save(now)),
      missed: this.missed?.slice(),
    };
  }

  restore({ heads, sides, missed }: State): void {
    const now = this.context.node.uptime.now();
    this.heads = heads;
    this.missed = missed;
    for (const [side, entries] of sides.entries()) {
      for (const { time, item, wait } of entries) {
        this.add(side, time, item, wait === undefined ? undefined : now.plus(wait));
      }
    }
    this.alarm?.set(this.firstDeadline());
  }

  private completesOldest(side: number, time: Time): boolean {
    for (let each = 0; each < this.sides.length; each++) {
      const oldest = this.sides[each]?.oldestTime;
      if (each === side ? oldest !== undefined : !oldest?.equals(time)) return false;
    }
    return this.sides.length > 1;
  }

  private setsLacking(side: number, time: Time): number {
    let most = 0;
    for (const each of this.sides) most = Math.max(most, each.countAt(time));
    return most === 0 ? 0 : most - (this.sides[side]?.countAt(time) ?? 0);
  }

  private sendReady(): void {
    for (let time = this.oldestTime(); time && this.isReady(time); time = this.oldestTime()) this.send(time);
    this.alarm?.set(this.firstDeadline());
  }

  /** The oldest set is ready when it is complete, or when every side has passed its time. */
  private isReady(time: Time): boolean {
    let isComplete = true;
    let isPassed = true;
    for (let side = 0; side < this.sides.length; side++) {
      isComplete &&= this.sides[side]?.oldestTime?.equals(time) ?? false;
      isPassed &&= this.heads[side]?.isAfter(time) ?? false;
    }
    return isComplete || isPassed;
  }

  private send(time: Time): void {
    const set = this.takeSet(time);
    this.countMissing(set);
    this.sendSet(time, set);
  }

  private countMissing(set: readonly (Message | undefined)[]): void {
    for (let side = 0; side < set.length; side++) {
      if (!set[side]) (this.context.missing[side] as Counter).value++;
    }
  }

  private noteMissed(time: Time): void {
    this.missed ??= this.sides.map(() => null);
    for (const [side, backlog] of this.sides.entries()) {
      if (!backlog.oldestTime?.equals(time) && !this.hasMissed(side, time)) this.missed[side] = time;
    }
  }

  private sendSet(time: Time, set: readonly (Message | undefined)[]): void {
    const merged = this.context.merger.merge(this.group, time, set);
    if (merged) this.context.node.send(merged);
  }

  private takeSet(time: Time): (Message | undefined)[] {
    return this.sides.map((backlog, side) => {
      if (backlog.oldestTime?.equals(time)) return backlog.shift()?.item;
      (this.context.waiting[side] as Counter).value--;
      return undefined;
    });
  }

  private oldestTime(): Time | undefined {
    let oldest: Time | undefined;
    for (const side of this.sides) oldest = earlierOf(oldest, side.oldestTime);
    return oldest;
  }

  private firstDeadline(): Time | undefined {
    let first: Time | undefined;
    for (const side of this.sides) first = earlierOf(first, side.deadline);
    return first;
  }
}

function earlierOf(a: Time | undefined, b: Time | undefined): Time | undefined {
  return a && !b?.isBefore(a) ? a : b;
}

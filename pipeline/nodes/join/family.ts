import { z } from 'zod';
import type { Message } from '../../model/batch.js';
import { saved } from '../../model/saved.js';
import type { Group } from '../../model/series.js';
import type { Time } from '../../model/time.js';
import type { GroupTable } from '../../run/group-table.js';
import type { Saves } from '../../run/operator.js';
import { Backlog, savedBacklog } from '../timed/backlog.js';
import { deadlineOfArrival, type JoinContext, type JoinGroup, pointsIn, savedHeads } from './join-group.js';

const coarseMessage = z.object({ side: z.int(), message: saved.message });
type CoarseMessage = z.infer<typeof coarseMessage>;

export const familyState = z.object({
  heads: savedHeads,
  coarseSides: z.array(z.int()),
  members: z.array(saved.group),
  coarse: savedBacklog(coarseMessage),
  expired: saved.time.optional(),
});
type State = z.infer<typeof familyState>;

/** For `.on()`: the fine groups that agree in those tags, and the coarse messages that they share. */
export class Family implements Saves<State> {
  private heads: (Time | null)[];
  private coarseSides = new Set<number>();
  private readonly members = new Map<string, Group>();
  private readonly coarse = new Backlog<CoarseMessage>();
  /** The latest time of a coarse message whose wait the clock has ended. */
  private expired: Time | undefined = undefined;

  constructor(
    private readonly groups: GroupTable<JoinGroup>,
    private readonly context: JoinContext,
  ) {
    this.heads = context.waiting.map(() => null);
  }

  get heldPoints(): number {
    return pointsIn(this.coarse, ({ message }) => message);
  }

  addFine(side: number, time: Time, message: Message): void {
    const { group } = message.series;
    const member = this.groups.get(group);
    this.members.set(group.key, group);
    this.dropOverdue();
    if (member.isLate(side, time) || this.hasExpired(time)) this.context.late.value++;
    member.add(side, time, message);
    let sharedSides: number[] = [];
    for (const partner of this.coarseAt(time)) {
      // Each further coarse message of one side and time makes a set of its own.
      if (sharedSides.includes(partner.side)) {
        member.add(side, time, message);
        sharedSides = [];
      }
      sharedSides.push(partner.side);
      member.share(partner.side, time, partner.message);
    }
    for (const coarseSide of this.coarseSides) member.heads[coarseSide] = this.heads[coarseSide] ?? null;
    member.advance(side, time);
    this.noteHead(side, time);
  }

  /** Without a message, it is a barrier. */
  addCoarse(side: number, time: Time, message?: Message): void {
    this.coarseSides.add(side);
    this.dropOverdue();
    if (message) {
      if (this.isCoarseLate(side, time)) this.context.late.value++;
      this.coarse.hold(time, { side, message }, deadlineOfArrival(this.context));
      this.dropExcess();
    }
    for (const group of this.members.values()) {
      const member = this.groups.find(group);
      if (message) member?.share(side, time, message);
      member?.advance(side, time);
    }
    this.noteHead(side, time);
  }

  /** True if nothing is left to remember. */
  removeMember(group: Group): boolean {
    this.members.delete(group.key);
    return this.members.size === 0 && this.coarse.size === 0;
  }

  save(): State {
    return {
      heads: this.heads,
      coarseSides: [...this.coarseSides],
      members: [...this.members.values()],
      coarse: this.coarse.save(this.context.node.uptime.now()),
      expired: this.expired,
    };
  }

  restore({ heads, coarseSides, members, coarse, expired }: State): void {
    this.expired = expired;
    this.heads = heads;
    this.coarseSides = new Set(coarseSides);
    for (const group of members) this.members.set(group.key, group);
    this.coarse.restore(coarse, this.context.node.uptime.now());
  }

  private isCoarseLate(side: number, time: Time): boolean {
    if (this.heads[side]?.isAfter(time)) return true;
    if (this.context.maxWait === undefined) return false;
    return [...this.members.values()].some((group) => this.groups.find(group)?.hasMissed(side, time));
  }

  private hasExpired(time: Time): boolean {
    return this.expired?.isBefore(time) === false;
  }

  private coarseAt(time: Time): CoarseMessage[] {
    const found: CoarseMessage[] = [];
    let index = this.coarse.countBefore(time);
    for (let held = this.coarse.at(index); held?.time.equals(time); held = this.coarse.at(++index)) {
      found.push(held.item);
    }
    return found;
  }

  private dropExcess(): void {
    const { node, overflow } = this.context;
    if (this.coarse.size <= node.limits.waiting) return;
    node.fail(overflow);
    this.coarse.shift();
  }

  /** A coarse message gives nothing by itself, so it needs no timer to end its wait. */
  private dropOverdue(): void {
    if (!this.coarse.deadline) return;
    const now = this.context.node.uptime.now();
    while (this.coarse.isOverdue(now)) {
      const time = this.coarse.shift()?.time;
      if (time && !this.hasExpired(time)) this.expired = time;
    }
  }

  /** A coarse message is kept until every side has passed its time. */
  private noteHead(side: number, time: Time): void {
    this.heads[side] = time;
    const isPassed = (oldest: Time | undefined): boolean =>
      oldest !== undefined && this.heads.every((head) => head?.isAfter(oldest));
    while (isPassed(this.coarse.oldestTime)) this.coarse.shift();
  }
}

import type { Barrier, Batch } from '../model/batch.js';
import type { Point } from '../model/point.js';
import { Group, type GroupSlot } from '../model/series.js';
import { deliverBarrier, deliverBatch } from './deliver.js';
import type { GroupOperator, NodeContext, Operator, Saves } from './operator.js';
import { RestingGroups } from './resting-groups.js';

/** One group's place in one table. */
class Slot<Each> implements GroupSlot {
  next: GroupSlot | undefined = undefined;
  /** How many sweeps it has seen since its last use. */
  idleSweeps = 0;

  constructor(
    public table: object | undefined,
    readonly group: Group,
    public operator: Each,
  ) {}

  /** Other slots may still point here, and must neither use the operator nor keep it alive. */
  vacate(): void {
    this.table = undefined;
    this.next = undefined;
    this.operator = undefined as Each;
  }
}

/** A node's operators, one for each group, in order of first appearance. It hands each message to its own. */
export class GroupTable<Each extends GroupOperator & Saves<unknown>> implements Operator {
  /** For a node that can do without the operators of such groups. The table clears it whenever it must hear of them again. */
  readonly resting = new RestingGroups();
  /** A dormant group has no slot until it needs one. */
  private readonly slots = new Map<string, Slot<Each> | Group>();
  /** Has the state of each dormant group. */
  private standIn: Each | undefined = undefined;
  /** Made once, since a stack trace for each point would be slow. */
  private refusal: Error | undefined = undefined;

  constructor(
    private readonly node: NodeContext,
    private readonly create: (group: Group) => Each,
  ) {}

  get size(): number {
    return this.slots.size;
  }

  /** The group's operator, made if there is none. Throws if there is no room for it. */
  get(group: Group): Each {
    const known = this.use(group);
    if (known) return known;
    this.checkRoom();
    return this.add(group).operator;
  }

  /**
   * Like `get`, but undefined for a new group.
   * A group's points pass the tables in the same order each time, so each slot remembers the one that came
   * next. That saves the look-up, which in a large table is a wait for memory.
   */
  use(group: Group): Each | undefined {
    const last = group.lastSlot;
    let slot = (last?.table === this ? last : last?.next) as Slot<Each> | undefined;
    if (slot?.table !== this) {
      slot = this.slotOf(group.key);
      if (!slot) return undefined;
      if (last) last.next = slot;
    }
    group.lastSlot = slot;
    slot.idleSweeps = 0;
    return slot.operator;
  }

  /** Throws if there is no room for another group. */
  checkRoom(): void {
    const { groupsPerTask } = this.node.limits;
    if (this.size < groupsPerTask) return;
    this.refusal ??= new Error(
      `the task has ${groupsPerTask} groups, so the data of new ones is dropped; see max-per-task in [groups]`,
    );
    throw this.refusal;
  }

  /** Whether the group is new, and there is room for it. */
  wouldAdd(group: Group): boolean {
    return this.size < this.node.limits.groupsPerTask && !this.slots.has(group.key);
  }

  /** Adds a new group, resting in the state of `standIn`, which must always be the same. Its operator is made when needed. */
  addDormant(group: Group, standIn: Each): void {
    this.standIn = standIn;
    this.slots.set(group.key, group);
    this.resting.add(group.serial, this.size);
  }

  /** Like `get`, but a saved group comes back even if the cap has been lowered. */
  reinstate(group: Group, idleSweeps = 0): Each {
    const slot = this.slotOf(group.key) ?? this.add(group);
    slot.idleSweeps = idleSweeps;
    this.resting.clear();
    return slot.operator;
  }

  idleSweepsOf(group: Group): number {
    return this.slotOf(group.key)?.idleSweeps ?? 0;
  }

  /** Counts a sweep for every group, and gives those that have been idle for more than `most`. */
  sweep(most: number): Group[] {
    const idle: Group[] = [];
    this.resting.clear();
    for (const entry of this.slots.values()) {
      const slot = this.awake(entry);
      if (++slot.idleSweeps > most) idle.push(slot.group);
    }
    return idle;
  }

  groupOf(key: string): Group | undefined {
    return this.slotOf(key)?.group;
  }

  find(group: Group): Each | undefined {
    return this.slotOf(group.key)?.operator;
  }

  delete(group: Group): void {
    const slot = this.slotOf(group.key);
    slot?.operator.release?.();
    slot?.vacate();
    if (this.slots.delete(group.key)) this.resting.clear();
  }

  /** The operators are only to be read. */
  forEach(visit: (operator: Each, group: Group, idleSweeps: number) => void): void {
    for (const entry of this.slots.values()) {
      if (entry instanceof Group) visit(this.standIn as Each, entry, 0);
      else visit(entry.operator, entry.group, entry.idleSweeps);
    }
  }

  *groups(): Generator<Group> {
    for (const entry of this.slots.values()) yield entry instanceof Group ? entry : entry.group;
  }

  *values(): Generator<Each> {
    for (const entry of this.slots.values()) yield this.awake(entry).operator;
  }

  point(point: Point, side: number): void {
    this.get(point.series.group).point?.(point, side);
  }

  batch(batch: Batch, side: number): void {
    deliverBatch(this.get(batch.series.group), batch, side, this.node);
  }

  barrier(barrier: Barrier, side: number): void {
    deliverBarrier(this.get(barrier.group), barrier, side, this.node);
  }

  finish(): void {
    for (const operator of this.values()) operator.finish?.();
  }

  /** The task has stopped. The operators can still be read, but the groups, which outlive it, lead to none. */
  close(): void {
    for (const [key, slot] of this.slots) {
      if (slot instanceof Group) continue;
      slot.operator.release?.();
      this.slots.set(key, new Slot(undefined, slot.group, slot.operator));
      slot.vacate();
    }
  }

  private slotOf(key: string): Slot<Each> | undefined {
    const entry = this.slots.get(key);
    return entry && this.awake(entry);
  }

  private awake(entry: Slot<Each> | Group): Slot<Each> {
    if (!(entry instanceof Group)) return entry;
    const slot = this.add(entry);
    slot.operator.restore(this.standIn?.save());
    return slot;
  }

  private add(group: Group): Slot<Each> {
    const slot = new Slot(this, group, this.create(group));
    this.slots.set(group.key, slot);
    return slot;
  }
}

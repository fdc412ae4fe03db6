import type { Barrier, Batch } from '../model/batch.js';
import type { Point } from '../model/point.js';
import type { Group } from '../model/series.js';
import { deliverBarrier, deliverBatch } from './deliver.js';
import type { GroupOperator, NodeContext, Operator, Saves } from './operator.js';

/** A node's operators, one for each group, in order of first appearance. It hands each message to its own. */
export class GroupTable<Each extends GroupOperator & Saves<unknown>> implements Operator {
  private readonly operators = new Map<string, Each>();
  private readonly groups = new Map<string, Group>();
  /** How many sweeps each group has seen since its last use. Undefined while groups do not expire. */
  private readonly idleSweeps: Map<string, number> | undefined;
  /** Made once, since a stack trace for each point would be slow. */
  private refusal: Error | undefined = undefined;

  constructor(
    private readonly node: NodeContext,
    private readonly create: (group: Group) => Each,
  ) {
    this.idleSweeps = node.limits.idleExpiry > 0 ? new Map() : undefined;
  }

  get size(): number {
    return this.operators.size;
  }

  /** The group's operator, made if there is none. Throws if there is no room for it. */
  get(group: Group): Each {
    this.idleSweeps?.delete(group.key);
    return this.operators.get(group.key) ?? this.admit(group);
  }

  /** Like `get`, but a saved group comes back even if the cap has been lowered. */
  reinstate(group: Group, idleSweeps: number | undefined): Each {
    if (idleSweeps) this.idleSweeps?.set(group.key, idleSweeps);
    return this.find(group) ?? this.add(group);
  }

  idleSweepsOf(group: Group): number {
    return this.idleSweeps?.get(group.key) ?? 0;
  }

  /** Counts a sweep for every group, and gives those that have been idle for more than `most`. */
  sweep(most: number): Group[] {
    const idle: Group[] = [];
    for (const group of this.groups.values()) {
      const count = this.idleSweepsOf(group) + 1;
      this.idleSweeps?.set(group.key, count);
      if (count > most) idle.push(group);
    }
    return idle;
  }

  /** By key. */
  get known(): ReadonlyMap<string, Group> {
    return this.groups;
  }

  find(group: Group): Each | undefined {
    return this.operators.get(group.key);
  }

  delete(group: Group): void {
    this.operators.get(group.key)?.release?.();
    this.operators.delete(group.key);
    this.groups.delete(group.key);
    this.idleSweeps?.delete(group.key);
  }

  forEach(visit: (operator: Each, group: Group) => void): void {
    // The two maps have the same keys in the same order.
    const groups = this.groups.values();
    for (const operator of this.operators.values()) visit(operator, groups.next().value as Group);
  }

  values(): Iterable<Each> {
    return this.operators.values();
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
    for (const operator of this.operators.values()) operator.finish?.();
  }

  private admit(group: Group): Each {
    const { groupsPerTask } = this.node.limits;
    if (this.size < groupsPerTask) return this.add(group);
    this.refusal ??= new Error(
      `the task has ${groupsPerTask} groups, so the data of new ones is dropped; see max-per-task in [groups]`,
    );
    throw this.refusal;
  }

  private add(group: Group): Each {
    const operator = this.create(group);
    this.operators.set(group.key, operator);
    this.groups.set(group.key, group);
    return operator;
  }
}

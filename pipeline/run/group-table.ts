import type { Barrier, Batch } from '../model/batch.js';
import type { Point } from '../model/point.js';
import type { Group } from '../model/series.js';
import { deliverBarrier, deliverBatch } from './deliver.js';
import type { GroupOperator, NodeContext, Operator, Saves } from './operator.js';

/** A node's operators, one for each group, in order of first appearance. It hands each message to its own. */
export class GroupTable<Each extends GroupOperator & Saves<unknown>> implements Operator {
  private readonly operators = new Map<string, Each>();
  private readonly groups = new Map<string, Group>();

  constructor(
    private readonly node: NodeContext,
    private readonly create: (group: Group) => Each,
  ) {}

  get size(): number {
    return this.operators.size;
  }

  /** The group's operator, made if there is none. */
  get(group: Group): Each {
    return this.operators.get(group.key) ?? this.add(group);
  }

  find(group: Group): Each | undefined {
    return this.operators.get(group.key);
  }

  delete(group: Group): void {
    this.operators.get(group.key)?.release?.();
    this.operators.delete(group.key);
    this.groups.delete(group.key);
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

  private add(group: Group): Each {
    const operator = this.create(group);
    this.operators.set(group.key, operator);
    this.groups.set(group.key, group);
    return operator;
  }
}

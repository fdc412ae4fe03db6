import { z } from 'zod';
import type { Point } from '../../model/point.js';
import type { Group } from '../../model/series.js';
import type { GroupOperator, NodeContext, Operator, Saves } from '../../run/operator.js';

/** What a node remembers of a group's earlier points. It is empty at first, and at the start of each batch. */
export interface Memory<Value> {
  value?: Value | undefined;
}

type Handler<Value> = (point: Point, memory: Memory<Value>, group: Group) => void;

/** An operator that hands each point to `handle` together with the memory of its group. */
export function withMemory<Value>(
  node: NodeContext,
  schema: z.ZodType<Value>,
  handle: Handler<Value>,
): Operator {
  return node.perGroup(z.object({ value: schema.optional() }), (group) => new GroupMemory(group, handle));
}

class GroupMemory<Value> implements GroupOperator, Memory<Value>, Saves<Memory<Value>> {
  value: Value | undefined = undefined;

  constructor(
    private readonly group: Group,
    private readonly handle: Handler<Value>,
  ) {}

  beginBatch(): void {
    this.value = undefined;
  }

  point(point: Point): void {
    this.handle(point, this, this.group);
  }

  save(): Memory<Value> {
    return { value: this.value };
  }

  restore({ value }: Memory<Value>): void {
    this.value = value;
  }
}

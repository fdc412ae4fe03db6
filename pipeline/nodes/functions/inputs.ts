import { z } from 'zod';
import { Batch } from '../../model/batch.js';
import { fieldFilter } from '../../model/field-edits.js';
import { type FieldSet, includesField } from '../../model/field-set.js';
import type { Fields } from '../../model/fields.js';
import type { Point } from '../../model/point.js';
import { saved } from '../../model/saved.js';
import type { Group } from '../../model/series.js';
import { bytesPerPoint } from '../../run/memory.js';
import type { GroupOperator, NodeContext, Operator, Saves } from '../../run/operator.js';

const runState = z.object({ run: saved.points });
type State = z.infer<typeof runState>;

/**
 * Calls `handle` with each input of a reducing function: a batch or, on a stream, a run of a group's
 * points that have one time, once another time arrives. Only the fields in `kept` are held. `handle` must not keep the rows.
 */
export function onEachInput(node: NodeContext, kept: FieldSet, handle: (input: Batch) => void): Operator {
  if (node.input === 'batch') return { batch: handle, keepsNoBatch: true };
  const narrow = fieldFilter((name) => includesField(kept, name));
  const shared = { narrow, handle, bytesPerPoint: bytesPerPoint(kept) };
  return node.perGroup(runState, (group) => new OpenRun(group, shared));
}

interface Shared {
  readonly bytesPerPoint: number;
  narrow(fields: Fields): Fields;
  handle(input: Batch): void;
}

/** A group's latest points of one time. */
class OpenRun implements GroupOperator, Saves<State> {
  private run: Point[] = [];

  constructor(
    private readonly group: Group,
    private readonly shared: Shared,
  ) {}

  get heldPoints(): number {
    return this.run.length;
  }

  get bytesPerPoint(): number {
    return this.shared.bytesPerPoint;
  }

  point(point: Point): void {
    const { run, group, shared } = this;
    const [first] = run;
    const hasEnded = first !== undefined && !first.time.equals(point.time);
    if (hasEnded) this.run = [];
    this.run.push(point.withFields(shared.narrow(point.fields)).retain());
    if (hasEnded) shared.handle(Batch.of(group.series(first.series.name), first.time, run));
  }

  save(): State {
    return { run: this.run };
  }

  restore({ run }: State): void {
    this.run = [...run];
  }
}

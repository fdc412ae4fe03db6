import { messageOf } from '../../errors.js';
import type { Barrier } from '../../model/batch.js';
import type { Point } from '../../model/point.js';
import { Group } from '../../model/series.js';
import { Time } from '../../model/time.js';
import type { NodeContext, Operator } from '../../run/operator.js';
import type { Position } from '../../text/script-error.js';
import { formatTime } from '../formats/csv-time.js';
import type { Lane, Sample } from '../sample.js';
import type { Flow, Strand } from './strand.js';
import { DeliveryError, type World } from './world.js';

const MOST_NESTED_CALLS = 200;

/** The barrier that follows the last sample of a lane. */
export class End implements Barrier {
  readonly group = Group.ALL;
  readonly time = Time.ZERO;

  constructor(readonly lane: Lane) {}
}

/** What the nodes of one run share. */
export interface Surroundings {
  readonly flow: Flow;
  readonly world: World;
}

/** What a node does with its messages. */
export interface Behaviour {
  sample(sample: Sample, side: number): void;
  end(lane: Lane, side: number): void;
  begin?(): Promise<void>;
}

/** An operator that waits while its message's strand is held, and hands errors back along that strand. */
export class Station implements Operator {
  constructor(
    private readonly behaviour: Behaviour,
    private readonly node: NodeContext,
    private readonly flow: Flow,
    /** How an error names the node. */
    private readonly subject: { readonly label: string; readonly at: Position },
  ) {}

  begin(): Promise<void> | undefined {
    return this.behaviour.begin?.();
  }

  point(point: Point, side: number): void {
    this.handle(point as Sample, side);
  }

  barrier(barrier: Barrier, side: number): void {
    if (barrier instanceof End) this.handle(barrier, side);
  }

  private handle(message: Sample | End, side: number): void {
    const { flow } = this;
    const strand = flow.current as Strand;
    if (strand.hasFailed) return;
    // A very long chain goes on from an empty stack, rather than overflow it.
    if (++flow.depth > MOST_NESTED_CALLS && !strand.isHeld) strand.hold(Promise.resolve());
    try {
      if (strand.isHeld) this.setAside(strand, message, side);
      else if (message instanceof End) this.behaviour.end(message.lane, side);
      else this.behaviour.sample(message, side);
    } catch (error) {
      this.node.fail(error);
      const isNamed = error instanceof DeliveryError;
      strand.fail(isNamed ? error : new Error(this.describe(error, message), { cause: error }));
    }
    flow.depth--;
  }

  private describe(error: unknown, message: Sample | End): string {
    const { label, at } = this.subject;
    const when =
      message instanceof End ? 'at the end of the stream' : `at the sample of ${formatTime(message.time)}`;
    // A source comes first in a script, so only a node that a program added has this position.
    const where = at.line === 1 && at.column === 1 ? '' : `script line ${at.line}, column ${at.column}, `;
    return `${label}: ${messageOf(error)} (${where}${when})`;
  }

  // A closure in `handle` would make V8 allocate a context on every call.
  private setAside(strand: Strand, message: Sample | End, side: number): void {
    strand.setAside(() => this.handle(message, side));
  }
}

import type { Duration } from '../../model/duration.js';
import type { PointBuffer } from '../../model/point-buffer.js';
import type { Projection } from '../../model/projection.js';
import type { Rows } from '../../model/rows.js';
import type { Time } from '../../model/time.js';
import { bytesPerPoint } from '../../run/memory.js';
import type { Counter, NodeContext } from '../../run/operator.js';

/** What the groups of one window node share. */
export interface WindowContext {
  readonly period: Duration;
  readonly every: Duration;
  readonly align: boolean;
  readonly fillPeriod: boolean;
  readonly periodCount: number;
  readonly everyCount: number;
  readonly projection: Projection;
  readonly node: NodeContext;
  /** Points older than the newest that their group has had. */
  readonly late: Counter;
  /** When the window that follows a point at this time ends. */
  endAfter(time: Time): Time;
}

/** Groups mostly ask in turn about the same time. They then share the answer, instead of each keeping a new one. */
export function windowEnds(every: Duration, align: boolean): WindowContext['endAfter'] {
  let last: { readonly time: Time; readonly end: Time } | undefined;
  return (time) => {
    if (last?.time !== time)
      last = { time, end: align ? time.plus(every).truncate(every) : time.plus(every) };
    return last.end;
  };
}

/** For a batch that is emitted at once. */
export function rowsToSend(buffer: PointBuffer, { node }: WindowContext): Rows {
  return node.mayKeepBatches ? buffer.rows() : buffer.rowsForNow();
}

export const BYTES_PER_WINDOW = 1100;
/** A place in a list, and its share of the list's spare room. */
const BYTES_PER_CELL = 12;

/** The size of a point in a window: its cells and, unless they hold it all, an object. */
export function bytesPerRow({ projection, node }: WindowContext): number {
  return BYTES_PER_CELL * projection.width + (projection.isAllInColumns ? 0 : bytesPerPoint(node.wanted));
}

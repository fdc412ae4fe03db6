import type { Duration } from '../../model/duration.js';
import type { Projection } from '../../model/point-buffer.js';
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
}

export const BYTES_PER_WINDOW = 1100;
/** A place in a list, and its share of the list's spare room. */
const BYTES_PER_CELL = 12;

/** The size of a point in a window: its time and a cell in each column or, without columns, an object. */
export function bytesPerRow({ projection, node }: WindowContext): number {
  const columns = projection.columnNames.length;
  return columns > 0 ? BYTES_PER_CELL * (1 + columns) : bytesPerPoint(node.wanted);
}

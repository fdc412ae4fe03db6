// What nodes hold. The sizes are averages of V8's heap, for a few short tags and numeric fields.
import { Batch, type Message } from '../model/batch.js';
import type { FieldSet } from '../model/field-set.js';

/** A group's operator and its place in one table. */
export const BYTES_PER_OPERATOR = 350;
/** The group itself and its series, which all nodes share. */
const BYTES_PER_GROUP = 800;
const BYTES_PER_POINT = 190;
const BYTES_PER_FIELD = 12;
/** For a node that keeps every field: as many as Telegraf's `cpu` has. */
const USUAL_FIELD_COUNT = 10;

export interface Memory {
  readonly groups: number;
  readonly points: number;
  /** An estimate. */
  readonly bytes: number;
}

export interface TaskMemory extends Memory {
  readonly nodes: ReadonlyMap<string, Memory>;
}

export function pointCountOf(message: Message): number {
  return message instanceof Batch ? message.rows.size : 1;
}

/** The size of a point that is kept as an object, with these fields. */
export function bytesPerPoint(kept: FieldSet): number {
  return BYTES_PER_POINT + BYTES_PER_FIELD * (kept === 'all' ? USUAL_FIELD_COUNT : kept.size);
}

/** Nodes mostly hold the same groups, so a task counts as many as its fullest node. */
export function memoryOfTask(nodes: ReadonlyMap<string, Memory>): TaskMemory {
  let [groups, points, bytes] = [0, 0, 0];
  for (const node of nodes.values()) {
    groups = Math.max(groups, node.groups);
    points += node.points;
    bytes += node.bytes;
  }
  return { groups, points, bytes: bytes + groups * BYTES_PER_GROUP, nodes };
}

/** The figures under the keys that the API gives them. */
export function flatMemory({ groups, points, bytes }: Memory): Record<string, number> {
  return { groups, buffered_points: points, estimated_bytes: bytes };
}

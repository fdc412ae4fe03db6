// A task's state on its way to disk and back.
import { z } from 'zod';
import { saved } from '../model/saved.js';
import type { Time } from '../model/time.js';

export const STATE_VERSION = 1;

export const stateHead = z.object({
  version: z.literal(STATE_VERSION),
  savedAt: saved.time,
  nodes: z.array(z.string()),
});
export type StateHead = z.infer<typeof stateHead>;

/** Some of a node's state, as plain JSON. It is small, and can be restored without the others. */
export const statePiece = z.object({ node: z.string(), part: z.int(), value: z.unknown().optional() });
export type StatePiece = z.infer<typeof statePiece>;

/** A task's state at one moment. Pieces are encoded, or decoded, only as they are asked for, and only once. */
export interface Snapshot {
  readonly head: StateHead;
  readonly pieces: Iterable<StatePiece>;
}

/** A whole snapshot as plain JSON. */
export const savedTask = z.object({ head: stateHead, pieces: z.array(statePiece) });
export type SavedTask = z.input<typeof savedTask>;

export function headOf(savedAt: Time, nodes: Iterable<string>): StateHead {
  return { version: STATE_VERSION, savedAt, nodes: [...nodes] };
}

/** Copies plain objects and arrays, which a node may go on changing. Instances of classes are immutable. */
export function detached<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(detached) as Value;
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  const copy = { ...value };
  for (const key in copy) copy[key] = detached(copy[key]);
  return copy;
}

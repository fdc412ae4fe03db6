// The narrow interface to what is kept on disk. Nothing above it knows that it is LevelDB.
import type { z } from 'zod';

/** Records by key. Changing a schema so that old records no longer fit needs a new format version. */
export interface Table<Value> {
  readonly name: string;
  /** Encodes to plain JSON and decodes from it. */
  readonly schema: z.ZodType<Value>;
}

export function defineTable<Value>(name: string, schema: z.ZodType<Value>): Table<Value> {
  return { name, schema };
}

/** Without a value, it deletes. */
export interface Change {
  readonly table: Table<unknown>;
  readonly key: string;
  readonly value?: unknown;
}

export function put<Value>(table: Table<Value>, key: string, value: Value): Change {
  return { table, key, value };
}

export function remove<Value>(table: Table<Value>, key: string): Change {
  return { table, key };
}

/** Keys are ordered by their bytes. */
export interface Range {
  readonly prefix?: string;
  /** Only keys past this one, in the direction of reading. */
  readonly after?: string;
  readonly reverse?: boolean;
  readonly limit?: number;
}

/** The disk has refused a commit. It may take the same one later. */
export class CannotStore extends Error {}

export interface Store {
  get<Value>(table: Table<Value>, key: string): Promise<Value | undefined>;
  /** A record that cannot be read is reported and left out, so that it costs only itself. */
  entries<Value>(table: Table<Value>, range?: Range): AsyncIterable<[key: string, value: Value]>;
  keys(table: Table<unknown>): AsyncIterable<string>;
  /**
   * Applies all the changes or none, after those of earlier calls. Once it resolves they survive a crash
   * of the process, and with `sync` a power cut too.
   */
  commit(changes: readonly Change[], options?: { readonly sync?: boolean }): Promise<void>;
  close(): Promise<void>;
}

/** A record as it is stored: `TABLE/KEY`, and its JSON. */
export type RawRecord = readonly [key: string, text: string];

/** Every record of every table, as they were at one moment. */
export interface Snapshot {
  /** Gives the same each time. */
  records(): AsyncIterable<RawRecord>;
  close(): Promise<void>;
}

/** A store that can be backed up. */
export interface WholeStore extends Store {
  /** It holds all that was committed before the call. */
  snapshot(): Promise<Snapshot>;
}

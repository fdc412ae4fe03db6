// The narrow interface to the journal: all that has happened to the tasks, in order.
import { z } from 'zod';
import { PRECISIONS } from '../../pipeline/line-protocol/precision.js';
import type { Duration } from '../../pipeline/model/duration.js';
import { saved } from '../../pipeline/model/saved.js';
import type { Time } from '../../pipeline/model/time.js';
import { savedTask } from '../../pipeline/run/saved-task.js';
import { runRecord } from '../tasks-table.js';

export const writeTarget = z.object({
  database: z.string(),
  retentionPolicy: z.string(),
  precision: z.enum([...PRECISIONS, 'auto']),
});

const write = z.object({
  kind: z.literal('write'),
  /** Of its arrival. */
  time: saved.time,
  ...writeTarget.shape,
});

/** The writes up to that position have had their answers. */
const answered = z.object({ kind: z.literal('answered'), time: saved.time, upTo: z.int() });

/** Runs of tasks began and ended. */
const swap = z.object({
  kind: z.literal('swap'),
  time: saved.time,
  started: z.array(z.object({ run: runRecord, state: savedTask })),
  stopped: z.array(z.string()),
});

/** The clock jumped over a time in which no point could come. */
const downtime = z.object({
  kind: z.literal('downtime'),
  from: saved.time,
  time: saved.time,
  isRestart: z.boolean(),
});

/** A run was told to forget groups, by their keys. */
const forget = z.object({
  kind: z.literal('forget'),
  time: saved.time,
  run: z.string(),
  groups: z.array(z.string()),
});

export const entryHead = z.discriminatedUnion('kind', [write, answered, swap, downtime, forget]);

export type WriteEntry = z.infer<typeof write> & { readonly body: Buffer };
export type SwapEntry = z.infer<typeof swap>;
export type DowntimeEntry = z.infer<typeof downtime>;
export type ForgetEntry = z.infer<typeof forget>;
export type Entry = WriteEntry | z.infer<typeof answered> | SwapEntry | DowntimeEntry | ForgetEntry;

export interface PlacedEntry {
  /** Entries are numbered from 1 without gaps, unless some have been lost. */
  readonly position: number;
  readonly entry: Entry;
}

export interface Retention {
  readonly mostBytes: number;
  readonly longest: Duration;
}

export interface Journal {
  readonly bytes: number;
  /** That of the oldest entry, roughly. */
  readonly oldestTime: Time | undefined;
  /** Roughly how many of them lie past a position. */
  bytesAfter(position: number): number;
  /** Gives the entry's position once it would survive a crash of the process. If it fails, the entry is not there. */
  append(entry: Entry): Promise<number>;
  /** Resolves once all that was appended would survive a power cut. */
  sync(): Promise<void>;
  /** The entries past a position, or from about a time on, up to the last that is there when it begins. */
  read(from: { readonly after: number } | { readonly since: Time }): AsyncIterable<PlacedEntry>;
  /** Drops what is past the size or the age, but nothing after the position `needed`. */
  trim(needed: number, now: Time): Promise<void>;
  close(): Promise<void>;
}

// The narrow interface to the checkpoint: the state of all tasks at one position of the journal.
import { z } from 'zod';
import { saved } from '../../pipeline/model/saved.js';
import type { Snapshot } from '../../pipeline/run/saved-task.js';
import { raisedEvent } from '../raised-table.js';
import type { RunRecord } from '../tasks-table.js';

const unansweredWrites = z.object({
  /** Those of the process that took the checkpoint, as a position and a digest. */
  recent: z.array(z.tuple([z.int(), z.string()])),
  /** The digests of those from before its start. */
  inherited: z.array(z.string()),
});
export type UnansweredWrites = z.infer<typeof unansweredWrites>;

export const checkpointHead = z.object({
  position: z.int(),
  time: saved.time,
  /** The first record of the raised events that the state does not cover. */
  raisedFrom: z.int(),
  /** Events from before a crash that the tasks had yet to raise again. */
  expected: z.array(raisedEvent),
  unanswered: unansweredWrites,
});
export type CheckpointHead = z.infer<typeof checkpointHead>;

export interface SavedRun {
  readonly run: RunRecord;
  readonly snapshot: Snapshot;
}

export interface Checkpoint {
  readonly head: CheckpointHead;
  readonly runs: readonly SavedRun[];
}

export interface Checkpoints {
  /** Damage is reported and left out. */
  load(): Promise<Checkpoint | undefined>;
  /** Writes in short slices. The checkpoint replaces the last one whole, on disk, or not at all. Gives its size. */
  save(checkpoint: Checkpoint): Promise<number>;
  clear(): Promise<void>;
}

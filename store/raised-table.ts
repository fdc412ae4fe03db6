import { z } from 'zod';
import { LEVELS } from '../pipeline/alert/level.js';
import { saved } from '../pipeline/model/saved.js';
import { defineTable } from './store.js';

/** What passed between an alert node and its topics. */
export const raisedEvent = z.object({
  /** `resumed`: the node learnt of this open alert, and went on from it. */
  kind: z.enum(['collected', 'inhibited', 'resumed']),
  run: z.string(),
  node: z.string(),
  topics: z.array(z.string()).readonly(),
  id: z.string(),
  group: z.string(),
  time: saved.time,
  duration: saved.int,
  level: z.enum(LEVELS),
});
export type RaisedEvent = z.infer<typeof raisedEvent>;

const raisedRecord = z.object({
  /** How far the tasks' clock had come. */
  reached: saved.time,
  events: z.array(raisedEvent),
});
export type RaisedRecord = z.infer<typeof raisedRecord>;

/** The events since the last checkpoint, by number. Each record is committed together with what its events caused. */
export const raisedTable = defineTable('raised-events', raisedRecord);

/** Its one record is written with `sync`, which takes all earlier commits to the disk with it. */
export const syncMarkTable = defineTable('sync-mark', saved.time);

import { z } from 'zod';
import { saved } from '../pipeline/model/saved.js';
import { defineTable } from './store.js';

const definition = {
  dbrps: z.array(z.object({ db: z.string(), rp: z.string() })),
  script: z.string(),
  /** As JSON pairs of a name and a var. They are checked when the script is compiled. */
  vars: z.array(z.tuple([z.string(), z.unknown()])),
};

/** One life of a task's nodes, and the definition that it started with. */
export const runRecord = z.object({ id: z.string(), taskId: z.string(), ...definition });
export type RunRecord = z.infer<typeof runRecord>;

const taskRecord = z.object({
  id: z.string(),
  /** Empty if the script is its own. The template may have been deleted since. */
  templateId: z.string(),
  type: z.enum(['stream', 'batch']),
  ...definition,
  status: z.enum(['enabled', 'disabled']),
  /** While it is enabled. An edit does not reach the run until the task is reloaded. */
  run: runRecord.optional(),
  /** The load folder made it, and so may replace and delete it. */
  isFromFile: z.boolean(),
  created: saved.time,
  modified: saved.time,
  lastEnabled: saved.time,
});

export type TaskRecord = z.infer<typeof taskRecord>;

export const tasksTable = defineTable('tasks', taskRecord);

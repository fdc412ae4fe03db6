import { z } from 'zod';
import { defineTable } from '../store.js';

/** `birth` tells the process from any other that has had, or will have, its id. */
const knownProcess = z.object({ pid: z.int().min(2), birth: z.string() });

const pipelineRecord = z.object({
  id: z.int().nonnegative(),
  script: z.string(),
  params: z.array(z.string()),
  status: z.enum(['created', 'running', 'finished', 'failed', 'killing', 'killed']),
  errors: z.string(),
  process: knownProcess.optional(),
  /** In Unix milliseconds. */
  endedAt: z.number().optional(),
});

export type KnownProcess = z.infer<typeof knownProcess>;
export type PipelineRecord = z.infer<typeof pipelineRecord>;

/** By id. */
export const pipelinesTable = defineTable('pipelines', pipelineRecord);

/** The end of what each pipeline has printed, in base64, by id. */
export const outputsTable = defineTable('outputs', z.string());

/** Under `next-id`, so that the id of a dropped record is not given again. */
export const countersTable = defineTable('counters', z.int().nonnegative());

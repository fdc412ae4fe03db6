import * as z from 'zod/mini';
import { event } from './alerts.js';

const job = z.object({
  id: z.string(),
  date: z.string(),
  status: z.string(),
  progress: z.number(),
  error: z.string(),
});
export type Job = z.infer<typeof job>;

const recording = z.extend(job, { type: z.string(), size: z.number() });
export type Recording = z.infer<typeof recording>;
export const recordingList = z.object({ recordings: z.array(recording) });

export const replay = z.extend(job, {
  task: z.string(),
  recording: z.string(),
  'dry-run': z.boolean(),
  alerts: z.optional(z.array(event)),
  'alerts-total': z.optional(z.number()),
});
export const replayList = z.object({ replays: z.array(replay) });

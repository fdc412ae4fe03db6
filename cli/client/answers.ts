// Answers keep the API's keys. Times are RFC 3339 text, and an integer beyond 2^53 is a bigint.
import { z } from 'zod/v3';
import { byName, count, flag, listOf, loose, text } from './lenient.js';

const id = z.string();

const dbrp = z.object({ db: text, rp: text });
export type Dbrp = z.infer<typeof dbrp>;

export const scriptVar = z.object({
  type: z.string(),
  value: z.unknown().optional(),
  description: z.string().nullish(),
});
export type Var = z.infer<typeof scriptVar>;

export const taskSummary = loose({
  id,
  type: text,
  status: text,
  executing: flag,
  dbrps: listOf(dbrp),
});
export type TaskSummary = z.infer<typeof taskSummary>;

const definition = {
  script: text,
  vars: byName(scriptVar),
  dot: text,
  error: text,
  created: text,
  modified: text,
};

export const task = taskSummary.extend({
  ...definition,
  'template-id': text,
  'last-enabled': text,
  stats: byName(z.unknown()),
});
export type Task = z.infer<typeof task>;

const memory = z.object({ groups: count, buffered_points: count, estimated_bytes: count });
/** The part of a running task's `stats` that says what it holds. */
export const taskMemory = z.object({ 'task-stats': memory, 'node-stats': byName(memory) });

export const taskGroup = loose({ id, tags: byName(text), nodes: listOf(text), 'buffered-points': count });
export type TaskGroup = z.infer<typeof taskGroup>;

export const templateSummary = loose({ id, type: text, vars: definition.vars });
export type TemplateSummary = z.infer<typeof templateSummary>;

export const template = templateSummary.extend(definition);
export type Template = z.infer<typeof template>;

/** `status` goes from `running` to `finished` or `failed`, and `progress` from 0 to 1. */
const job = loose({ id, date: text, status: text, progress: count, error: text });

export const recording = job.extend({ type: text, size: count });
export type Recording = z.infer<typeof recording>;

export const replay = job.extend({
  task: text,
  recording: text,
  clock: text,
  'recording-time': flag,
  alerts: z.array(loose({ time: text, id, level: text, message: text })).nullish(),
  /** More than `alerts` holds, if that was cut short. */
  'alerts-total': z.number().nullish(),
});
export type Replay = z.infer<typeof replay>;

export const configSection = loose({
  elements: listOf(loose({ options: byName(z.unknown()), redacted: listOf(z.string()) })),
});
export type ConfigSection = z.infer<typeof configSection>;

export const serviceTest = loose({ name: z.string(), options: byName(z.unknown()) });
export type ServiceTest = z.infer<typeof serviceTest>;

export const serviceTestResult = loose({ success: z.boolean(), message: text });
export type ServiceTestResult = z.infer<typeof serviceTestResult>;

export const user = loose({ name: z.string(), type: text, permissions: listOf(z.string()) });
export type User = z.infer<typeof user>;

export const debugVars = loose({
  cluster_id: text,
  server_id: text,
  host: text,
  num_tasks: count,
  num_enabled_tasks: count,
  num_subscriptions: count,
  platform: text,
  version: text,
  kapacitor: byName(loose({ name: text, tags: byName(text), values: byName(z.unknown()) })),
});
export type DebugVars = z.infer<typeof debugVars>;

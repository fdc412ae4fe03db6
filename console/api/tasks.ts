import * as z from 'zod/mini';
import { mapOf } from './request.js';

const counters = mapOf(z.number());
export type Counters = z.infer<typeof counters>;

export const stats = z.object({
  'task-stats': z.optional(counters),
  'node-stats': z.optional(mapOf(counters)),
});
const type = z.string();

const taskSummary = z.object({
  id: z.string(),
  type,
  status: z.enum(['enabled', 'disabled']),
  executing: z.boolean(),
  error: z.string(),
  dbrps: z.array(z.object({ db: z.string(), rp: z.string() })),
  stats,
});
export type TaskSummary = z.infer<typeof taskSummary>;
export const SUMMARY_FIELDS = Object.keys(taskSummary.shape);
export const taskList = z.object({ tasks: z.array(taskSummary) });
export const taskIds = z.object({ tasks: z.array(z.object({ id: z.string() })) });
export const taskTypes = z.object({ tasks: z.array(z.object({ id: z.string(), type })) });

const taskVar = z.object({ type, value: z.optional(z.unknown()), description: z.optional(z.string()) });
export type TaskVar = z.infer<typeof taskVar>;

export const task = z.extend(taskSummary, {
  script: z.string(),
  'template-id': z.string(),
  vars: mapOf(taskVar),
  'last-errors': mapOf(z.object({ time: z.string(), message: z.string() })),
});
export type Task = z.infer<typeof task>;

const templateSummary = z.object({ id: z.string(), type, error: z.string(), modified: z.string() });
export const TEMPLATE_FIELDS = Object.keys(templateSummary.shape);
export const templateList = z.object({ templates: z.array(templateSummary) });
export const template = z.extend(templateSummary, { script: z.string(), vars: mapOf(taskVar) });
export type Template = z.infer<typeof template>;

const node = z.object({
  name: z.string(),
  parents: z.array(z.string()),
  line: z.number(),
  path: z.optional(z.string()),
});
export type TaskNode = z.infer<typeof node>;
export const taskNodes = z.object({ nodes: z.array(node) });

const tags = mapOf(z.string());

export const peek = z.object({
  'wanted-fields': z.union([z.literal('all'), z.array(z.string())]),
  messages: z.array(
    z.object({
      type,
      name: z.string(),
      size: z.number(),
      points: z.array(z.object({ time: z.string(), tags, fields: mapOf(z.unknown()) })),
    }),
  ),
});
export type Peek = z.infer<typeof peek>;

export const httpOut = z.object({
  series: z.nullable(
    z.array(
      z.object({
        tags: z.optional(tags),
        columns: z.optional(z.array(z.string())),
        values: z.optional(z.array(z.array(z.unknown()))),
      }),
    ),
  ),
});
export type HttpOut = z.infer<typeof httpOut>;

import * as z from 'zod/mini';
import { event } from './alerts.js';
import { mapOf } from './request.js';

const texts = z.array(z.string());
const source = { db: z.string(), rp: z.string() };
const severity = z.enum(['problem', 'note', 'ok']);

export const diagnosis = z.object({
  findings: z.array(
    z.object({
      severity,
      node: z.optional(z.string()),
      message: z.string(),
      advice: z.string(),
    }),
  ),
});

export type Diagnosis = z.infer<typeof diagnosis>;

const firstFinding = z.object({ task: z.string(), severity, summary: z.string(), message: z.string() });
export type FirstFinding = z.infer<typeof firstFinding>;
export const firstFindings = z.object({ findings: z.array(firstFinding) });

export const unreadWrites = z.object({
  points: z.number(),
  unread: z.array(
    z.object({ ...source, measurement: z.string(), points: z.number(), hint: z.optional(z.string()) }),
  ),
});

const measurement = z.object({
  ...source,
  name: z.string(),
  series: z.number(),
  tags: z.array(z.object({ key: z.string(), values: texts })),
  fields: z.array(z.object({ name: z.string(), types: texts })),
});
export type Measurement = z.infer<typeof measurement>;
export const schema = z.object({ measurements: z.array(measurement) });

const param = z.object({ name: z.string(), doc: z.string(), signature: z.string() });
const syntax = z.object({ name: z.string(), doc: z.string(), args: z.array(param), props: z.array(param) });

export const declarations = z.object({
  nodes: z.array(
    z.extend(syntax, {
      operator: z.string(),
      'follows-source': z.boolean(),
      'takes-handlers': z.boolean(),
      'only-after': z.optional(texts),
    }),
  ),
  handlers: z.array(syntax),
  functions: z.array(z.object({ name: z.string(), doc: z.string(), forms: texts })),
});
export type Declarations = z.infer<typeof declarations>;

const finding = z.object({
  severity: z.enum(['error', 'warning']),
  line: z.number(),
  column: z.number(),
  message: z.string(),
  fix: z.optional(z.string()),
});
export type Finding = z.infer<typeof finding>;
export const lint = z.object({ findings: z.array(finding) });

const version = z.object({
  events: z.array(event),
  warning: z.optional(z.string()),
  total: z.number(),
  levels: mapOf(z.number()),
  errors: z.array(z.object({ node: z.string(), count: z.number(), message: z.string() })),
  series: z.array(
    z.object({
      tags: mapOf(z.string()),
      field: z.string(),
      alerted: z.boolean(),
      points: z.array(z.tuple([z.number(), z.nullable(z.number())])),
    }),
  ),
  'series-left-out': z.boolean(),
});
export type Version = z.infer<typeof version>;

const changes = z.object({
  added: z.array(event),
  removed: z.array(event),
  moved: z.array(z.object({ old: event, new: event })),
  unchanged: z.number(),
  until: z.optional(z.string()),
});
export type Changes = z.infer<typeof changes>;

export const backtest = z.object({
  asked: z.object({ start: z.string() }),
  covered: z.nullable(z.object({ start: z.string(), stop: z.string() })),
  old: z.optional(version),
  new: z.optional(version),
  changes: z.optional(changes),
});
export type Backtest = z.infer<typeof backtest>;

import * as z from 'zod/mini';
import { mapOf } from './request.js';

export const level = z.enum(['OK', 'INFO', 'WARNING', 'CRITICAL']);
export type Level = z.infer<typeof level>;

export const event = z.object({ time: z.string(), id: z.string(), level, message: z.string() });
export type AlertEvent = z.infer<typeof event>;

const delivery = z.object({
  outcome: z.optional(z.string()),
  deliveries: z.optional(z.array(z.object({ handler: z.string(), status: z.string() }))),
});
export type Delivery = z.infer<typeof delivery>;

const inTopic = { ...event.shape, ...delivery.shape, topic: z.string(), task: z.string() };

const openAlert = z.object({
  ...inTopic,
  since: z.string(),
  tags: mapOf(z.string()),
  acknowledged: z.optional(z.object({ time: z.string(), comment: z.string() })),
  'silenced-by': z.optional(z.string()),
});
export type OpenAlert = z.infer<typeof openAlert>;

export const openAlerts = z.object({
  total: z.number(),
  levels: mapOf(z.number()),
  alerts: z.array(openAlert),
});

export const history = z.object({
  history: z.array(z.object({ ...inTopic, key: z.string(), 'previous-level': level, note: z.string() })),
});

export const alertDetails = z.object({ state: z.object({ details: z.string() }) });

const glob = z.optional(z.string());
const mute = z.object({
  id: z.string(),
  matchers: z.object({ id: glob, task: glob, topic: glob, tags: z.optional(mapOf(z.string())) }),
  comment: z.string(),
  status: z.string(),
});
export type Mute = z.infer<typeof mute>;

const silence = z.extend(mute, { start: z.string(), end: z.string() });
export type Silence = z.infer<typeof silence>;
export const silences = z.object({ silences: z.array(silence) });

const quietRule = z.extend(mute, {
  zone: z.string(),
  days: z.array(z.string()),
  from: z.string(),
  to: z.string(),
});
export type QuietRule = z.infer<typeof quietRule>;
export const quietHours = z.object({ 'quiet-hours': z.array(quietRule) });

const ofHandler = { topic: z.string(), handler: z.string() };

export const queues = z.object({
  queues: z.array(
    z.object({
      ...ofHandler,
      queued: z.number(),
      delivered: z.number(),
      retries: z.number(),
      failed: z.number(),
      'last-error': z.optional(z.object({ time: z.string(), message: z.string() })),
    }),
  ),
});

export const failedDeliveries = z.object({
  'failed-deliveries': z.array(
    z.object({ ...ofHandler, id: z.string(), reason: z.string(), 'failed-at': z.string(), event }),
  ),
});

const handler = z.object({
  topic: z.string(),
  id: z.string(),
  kind: z.optional(z.string()),
  options: z.nullish(mapOf(z.unknown())),
  match: z.string(),
});
export type Handler = z.infer<typeof handler>;
export const handlers = z.object({ handlers: z.array(handler) });

export const handlerTest = z.object({
  results: z.array(z.object({ kind: z.string(), status: z.string(), message: z.string() })),
});

import { z } from 'zod';
import { LEVELS } from '../pipeline/alert/level.js';
import { saved } from '../pipeline/model/saved.js';
import { defineTable } from './store.js';

const level = z.enum(LEVELS);
const options = z.record(z.string(), z.unknown());

/** Sorts as the number does. */
export const numberKey = (number: number): string => String(number).padStart(16, '0');

export const alertEvent = z.object({
  id: z.string(),
  message: z.string(),
  details: z.string(),
  time: saved.time,
  duration: saved.int,
  level,
  recoverable: z.boolean(),
  name: z.string(),
  taskName: z.string(),
  category: z.string(),
  group: z.string(),
  tags: saved.tags,
  fields: saved.fields,
  data: z.array(saved.message).readonly(),
});

const event = z.object({ key: z.string(), topic: z.string(), ...alertEvent.shape, previousLevel: level });

const acknowledgement = z.object({ time: saved.time, comment: z.string() });

const openAlert = z.object({
  event,
  /** The level that the topic's handlers were last told. */
  announced: level,
  isMuted: z.boolean(),
  acknowledgement: acknowledgement.optional(),
});
export type OpenAlert = z.infer<typeof openAlert>;

/** The alerts above OK, by `[topic, id]` as JSON. */
export const openAlertsTable = defineTable('open-alerts', openAlert);

const topicHandler = z.object({
  topic: z.string(),
  id: z.string(),
  actions: z.array(z.object({ kind: z.string(), options: options.nullable() })),
  match: z.string(),
});
export type TopicHandlerSpec = z.infer<typeof topicHandler>;

/** By `[topic, id]` as JSON. */
export const topicHandlersTable = defineTable('topic-handlers', topicHandler);

const namedHandler = z.object({
  name: z.string(),
  kind: z.string(),
  /** Of its kind and options. */
  digest: z.string(),
  isInUse: z.boolean(),
});
export type NamedHandler = z.infer<typeof namedHandler>;

/** The names of the handlers in scripts, by the alert node's own topic. */
export const scriptHandlersTable = defineTable('script-handlers', z.array(namedHandler));

const delivery = z.object({
  /** With the event's topic, it names the receiver. */
  handler: z.string(),
  kind: z.string(),
  options,
  event,
  queuedAt: saved.time,
  /** The number of the event's entry in the history, if it has one. */
  historyEntry: z.int().optional(),
});
export type Delivery = z.infer<typeof delivery>;

/** By `[topic, handler, lane, number]` as JSON, so that the keys alone tell the order. */
export const outboxTable = defineTable('outbox', delivery);

const failedDelivery = delivery.extend({ reason: z.string(), attempts: z.int(), failedAt: saved.time });
export type FailedDelivery = z.infer<typeof failedDelivery>;

/** By the number that each had in the outbox. */
export const failedDeliveriesTable = defineTable('failed-deliveries', failedDelivery);

const aggregateTotals = z.object({ count: z.int(), level, time: saved.time, duration: saved.int });
export type AggregateTotals = z.infer<typeof aggregateTotals>;

const aggregatePart = z.object({ message: z.string(), data: z.array(saved.message).readonly() });
export type AggregatePart = z.infer<typeof aggregatePart>;

/** What each aggregate handler has gathered since its last event, by `[topic, handler]` as JSON. */
export const aggregateTotalsTable = defineTable('aggregate-totals', aggregateTotals);
/** By that key and a number. */
export const aggregatePartsTable = defineTable('aggregate-parts', aggregatePart);

const historyEntry = z.object({
  recordedAt: saved.time,
  ...event.pick({
    key: true,
    topic: true,
    id: true,
    taskName: true,
    time: true,
    level: true,
    previousLevel: true,
    message: true,
  }).shape,
  /** Why no handler was told. */
  heldBack: z.enum(['silenced', 'inhibited']).optional(),
  note: z.string(),
  deliveries: z.array(
    z.object({ handler: z.string(), status: z.enum(['pending', 'delivered', 'failed', 'disabled']) }),
  ),
});
export type HistoryEntry = z.infer<typeof historyEntry>;

/** By number. */
export const historyTable = defineTable('alert-history', historyEntry);

const matchers = z.object({
  topic: z.string().optional(),
  id: z.string().optional(),
  task: z.string().optional(),
  tags: z.array(z.tuple([z.string(), z.string()])),
});
export type Matchers = z.infer<typeof matchers>;

const silence = z.object({
  id: z.string(),
  matchers,
  comment: z.string(),
  start: saved.time,
  end: saved.time,
});
export type Silence = z.infer<typeof silence>;

export const silencesTable = defineTable('silences', silence);

const quietHours = z.object({
  id: z.string(),
  matchers,
  comment: z.string(),
  zone: z.string(),
  /** The days on which they begin; Sunday is 0. */
  days: z.array(z.int()),
  /** Minutes since midnight. */
  from: z.int(),
  to: z.int(),
});
export type QuietHours = z.infer<typeof quietHours>;

export const quietHoursTable = defineTable('quiet-hours', quietHours);

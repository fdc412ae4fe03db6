// What a member tells of its runs and of the writes that it has taken.
import { z } from 'zod';
import { Layout } from '../../pipeline/model/layout.js';
import { saved } from '../../pipeline/model/saved.js';
import type { TaskView } from '../execution.js';

function mapOf<Value extends z.ZodType>(value: Value): z.ZodType<ReadonlyMap<string, z.output<Value>>> {
  const pairs = z.array(z.tuple([z.string(), value]));
  return z.codec(
    pairs as z.ZodType<[string, z.output<Value>][]>,
    z.custom<ReadonlyMap<string, z.output<Value>>>(),
    {
      decode: (entries) => new Map(entries),
      encode: (map) => [...map],
    },
  );
}

const nodeStatistics = z.object({
  collected: z.number(),
  sent: z.number(),
  emitted: z.number(),
  averageNanos: z.number(),
  counters: mapOf(z.number()),
});
const memory = z.object({ groups: z.number(), points: z.number(), bytes: z.number() });
const latestErrors = mapOf(z.object({ time: saved.time, message: z.string() }));

export const taskReport = z.object({
  statistics: z.object({ throughput: z.number(), nodes: mapOf(nodeStatistics) }),
  memory: memory.extend({ nodes: mapOf(memory) }),
  latest: latestErrors,
  latestFault: latestErrors,
});
export type TaskReport = z.infer<typeof taskReport>;

export function reportOf(task: TaskView): TaskReport {
  return {
    statistics: task.statistics(),
    memory: task.groups.memory(),
    latest: task.errors('latest'),
    latestFault: task.errors('latestFault'),
  };
}

/** How far in the journal something has come. */
export const progress = z.object({ position: z.int(), time: saved.time });
export type Progress = z.infer<typeof progress>;

export const statistic = z.object({
  name: z.string(),
  tags: z.record(z.string(), z.string()),
  values: z.record(z.string(), z.number()),
});

export const ingressCount = z.object({
  database: z.string(),
  retentionPolicy: z.string(),
  name: z.string(),
  points: z.number(),
  lastAt: saved.time,
});
export type WrittenCount = z.infer<typeof ingressCount>;

const fieldType = z.enum(['int', 'float', 'string', 'bool', 'duration', 'null']);
const layout = z.codec(z.array(z.tuple([z.string(), fieldType])), z.custom<Layout>(), {
  decode: (entries) => Layout.of(entries),
  encode: (each) => each.entries(),
});

export const seenMeasurement = z.object({ layouts: z.array(layout), series: z.array(saved.series) });
export type SeenMeasurement = z.infer<typeof seenMeasurement>;

import * as z from 'zod/mini';
import { read } from './request.js';

const lag = z.nullable(z.object({ entries: z.number(), seconds: z.number() }));
export type Lag = z.infer<typeof lag>;

const member = z.object({
  name: z.string(),
  address: z.string(),
  role: z.string(),
  status: z.enum(['up', 'leaving', 'unreachable', 'lost']),
  tasks: z.number(),
  lag,
});
export type Member = z.infer<typeof member>;

const ownedTask = z.object({
  id: z.string(),
  owner: z.nullable(z.string()),
  fence: z.number(),
  status: z.enum(['running', 'waiting', 'failed']),
  error: z.string(),
  lag,
});
export type OwnedTask = z.infer<typeof ownedTask>;

const cluster = z.object({
  enabled: z.boolean(),
  namespace: z.string(),
  members: z.array(member),
  tasks: z.array(ownedTask),
});
export type Cluster = z.infer<typeof cluster>;

/** A single server stays one, so it is asked only once. */
export const loadCluster = async (signal: AbortSignal, previous: Cluster | undefined): Promise<Cluster> =>
  previous?.enabled === false ? previous : read(cluster, 'cluster', signal);

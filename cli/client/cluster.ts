import { z } from 'zod/v3';
import { count, flag, listOf, loose, text } from './lenient.js';

/** How far behind the journal's last entry something is, if that is known. */
const lag = loose({ entries: count, seconds: count }).nullable().default(null);
const member = loose({ name: text, address: text, role: text, status: text, tasks: count, lag });
const task = loose({
  id: text,
  owner: z.string().nullable().default(null),
  fence: count,
  status: text,
  error: text,
  lag,
});

export const clusterStatus = loose({
  enabled: flag,
  namespace: text,
  members: listOf(member),
  tasks: listOf(task),
});
export type ClusterStatus = z.infer<typeof clusterStatus>;

import { type TaskGroup, taskGroup } from './answers.js';
import { type Connection, path } from './connection.js';

export interface Groups {
  /** Those of the task that match the glob. */
  list(task: string, pattern?: string): Promise<TaskGroup[]>;
  /** Also closes the group's alerts. */
  forget(task: string, group: string): Promise<void>;
}

/** Each page costs the server a sort of all groups, so they are asked for at once. */
const ALL = Number.MAX_SAFE_INTEGER;

export function groups(http: Connection): Groups {
  return {
    list: async (task, pattern) =>
      http.list(path`/task-groups/${task}`, 'groups', taskGroup, { pattern, limit: ALL }),
    forget: async (task, group) =>
      void (await http.tell('DELETE', path`/task-groups/${task}`, { query: { group } })),
  };
}

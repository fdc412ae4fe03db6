import { taskMemory } from '../client/answers.js';
import type { Task } from '../client/index.js';
import { readCommand, serverCommand } from './support/command.js';
import { table } from './support/layout.js';
import { matching } from './support/patterns.js';

const listGroups = readCommand({
  name: 'list groups',
  doc: 'Lists the groups that a task holds.',
  args: ['TASK', '[PATTERN...]'],
  examples: ["list groups cpu_high 'host=web*'"],
  read: ({ args: [task, patterns], client }) =>
    matching(patterns, (pattern) => client.groups.list(task, pattern)),
  show: (groups) =>
    table(groups, {
      Group: ({ id }) => id,
      'Buffered Points': (group) => group['buffered-points'],
      Nodes: ({ nodes }) => nodes.join(','),
    }),
});

const forget = serverCommand({
  name: 'forget',
  doc: 'Has a task forget one group, and closes its alerts.',
  args: ['TASK', 'GROUP'],
  examples: ['forget cpu_high host=web7'],
  run: ({ args: [task, group], client }) => client.groups.forget(task, group),
});

/** What the task and its nodes hold. Nothing if that is nothing, or if the server does not say. */
export function memoryBlocks({ stats }: Task): string[] {
  const memory = taskMemory.safeParse(stats).data;
  if (!memory?.['task-stats'].estimated_bytes) return [];
  const nodes = Object.entries(memory['node-stats']).filter(([, node]) => node.estimated_bytes > 0);
  const rows = [...nodes, ['(task)', memory['task-stats']] as const];
  const figures = table(rows, {
    Node: ([name]) => name,
    Groups: ([, { groups }]) => groups,
    'Buffered Points': ([, row]) => row.buffered_points,
    'Estimated Bytes': ([, row]) => row.estimated_bytes,
  });
  return [`Memory:\n${figures}`];
}

export const groupCommands = [listGroups, forget];

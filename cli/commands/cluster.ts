import type { ClusterStatus } from '../client/index.js';
import { readCommand } from './support/command.js';
import { keyLines, table } from './support/layout.js';

type Lag = ClusterStatus['members'][number]['lag'];

const UNKNOWN = '-';

export const cluster = readCommand({
  name: 'cluster',
  doc: "Shows the cluster's members, and which of them runs each enabled task.\nLag is how far one is behind the latest write. Fence rises each time that a task gets an owner.",
  read: ({ client }) => client.cluster(),
  show: (status) => (status.enabled ? clusterText(status) : 'This server runs alone, not in a cluster.'),
});

function clusterText({ namespace, members, tasks }: ClusterStatus): string {
  const memberRows = table(members, {
    Member: ({ name }) => name,
    Address: ({ address }) => address,
    Role: ({ role }) => role,
    Status: ({ status }) => status,
    Tasks: (member) => member.tasks,
    Lag: ({ lag }) => lagText(lag),
  });
  const taskRows = table(tasks, {
    Task: ({ id }) => id,
    Owner: ({ owner }) => owner ?? UNKNOWN,
    Fence: ({ fence }) => fence,
    Status: ({ status }) => status,
    Lag: ({ lag }) => lagText(lag),
    Reason: ({ error }) => error.split('\n')[0] ?? '',
  });
  const heading = keyLines({ Namespace: namespace });
  return [heading, memberRows, tasks.length > 0 ? taskRows : 'No task is enabled.'].join('\n\n');
}

function lagText(lag: Lag): string {
  if (!lag) return UNKNOWN;
  if (lag.entries === 0) return '0s';
  return `${lag.seconds.toFixed(1)}s (${lag.entries} ${lag.entries === 1 ? 'entry' : 'entries'})`;
}

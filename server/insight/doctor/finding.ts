import type { Dbrp, Graph, GraphNode } from '../../../pipeline/graph/graph.js';
import { MINUTE } from '../../../pipeline/model/duration.js';
import type { Time } from '../../../pipeline/model/time.js';
import type { NodeStatistics } from '../../../pipeline/run/statistics.js';
import type { TaskView } from '../../execution.js';
import type { Task } from '../../tasks/task.js';
import type { InsightParts } from '../parts.js';
import type { Survey } from './survey.js';

const MOST_NAMED = 5;
const RECENT_FOR = 5 * MINUTE;

/** Each rule's finding in a few words. */
export const SUMMARIES = {
  'cannot-start': 'Cannot start',
  disabled: 'Disabled',
  'no-owner': 'No member runs it',
  'not-reloaded': 'Runs an older script',
  'no-writes': 'Nothing has been written',
  'writes-stopped': 'Its points have stopped',
  'wrong-dbrp': 'Reads the wrong database or policy',
  'no-measurement': 'Its measurement is not written',
  'tag-filter': 'A condition matches no series',
  'no-tag': 'Groups by a tag that no point has',
  query: 'Its query gives no data',
  'group-cap': 'Has too many groups',
  'node-errors': 'A node has errors',
  'window-filling': 'A window is still filling',
  starved: 'A join or union lacks a side',
  'points-stop': 'A node passes nothing on',
  'no-condition': 'An alert has no condition',
  'goes-nowhere': 'Its alerts reach no handler',
  'disabled-service': "A handler's service is not enabled",
  unmatched: "No handler's match has held",
  inhibited: 'Alerts were inhibited',
  silenced: 'Alerts are held back',
  'failing-handler': 'A handler fails',
  'all-well': 'All is well',
} as const;

export interface Finding {
  readonly rule: keyof typeof SUMMARIES;
  readonly severity: 'problem' | 'note' | 'ok';
  readonly node?: string;
  readonly message: string;
  readonly advice: string;
}

/** A running task, as the rules see it. */
export interface Patient {
  readonly parts: InsightParts;
  readonly survey: Survey;
  readonly task: Task;
  readonly running: TaskView;
  readonly graph: Graph;
  figures(node: GraphNode): NodeStatistics;
  counter(node: GraphNode, name: string): number;
}

export type Rule = (patient: Patient) => Finding[];

export const isRecent = ({ parts }: Patient, time: Time): boolean =>
  parts.clock.now().since(time) < RECENT_FOR;

export function counted(count: number, noun: string): string {
  if (count === 1) return `1 ${noun}`;
  return `${count.toLocaleString('en-US')} ${noun}${noun.endsWith('ch') ? 'es' : 's'}`;
}

/** The first few, each once. */
export function listed(names: Iterable<string>): string {
  const all = [...new Set(names)];
  const rest = all.length > MOST_NAMED ? ` and ${all.length - MOST_NAMED} more` : '';
  return all.slice(0, MOST_NAMED).join(', ') + rest;
}

export const quoted = (name: string): string => `'${name}'`;

export const dbrpText = ({ db, rp }: Dbrp): string => `${db}.${rp || '""'}`;

export const messagesAt = ({ input }: GraphNode, count: number): string =>
  counted(count, input === 'batch' ? 'batch' : 'point');

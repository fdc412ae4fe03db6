import type { Dbrp, Graph, GraphNode } from '../../../pipeline/graph/graph.js';
import { MINUTE } from '../../../pipeline/model/duration.js';
import type { Time } from '../../../pipeline/model/time.js';
import type { RunningTask } from '../../../pipeline/run/running-task.js';
import type { NodeStatistics } from '../../../pipeline/run/statistics.js';
import type { Task } from '../../tasks/task.js';
import type { InsightParts } from '../parts.js';

const MOST_NAMED = 5;
const RECENT_FOR = 5 * MINUTE;

export interface Finding {
  readonly rule: string;
  readonly severity: 'problem' | 'note' | 'ok';
  readonly node?: string;
  readonly message: string;
  readonly advice: string;
}

/** A running task, as the rules see it. */
export interface Patient {
  readonly parts: InsightParts;
  readonly task: Task;
  readonly running: RunningTask;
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

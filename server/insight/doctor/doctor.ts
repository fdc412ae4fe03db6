import type { GraphNode } from '../../../pipeline/graph/graph.js';
import type { RunningTask } from '../../../pipeline/run/running-task.js';
import type { NodeStatistics } from '../../../pipeline/run/statistics.js';
import { isUpToDate } from '../../tasks/revision.js';
import type { Task } from '../../tasks/task.js';
import type { InsightParts } from '../parts.js';
import { allWell, failingHandlers, goesNowhere, inhibited, silenced } from './alert-rules.js';
import type { Finding, Patient, Rule } from './finding.js';
import { nodeErrors, pointsStop, starved, windowFilling } from './flow-rules.js';
import { noInput, queries, tagFilters, writesStopped } from './input-rules.js';

const RULES: readonly Rule[] = [
  notReloaded,
  noInput,
  writesStopped,
  tagFilters,
  queries,
  nodeErrors,
  windowFilling,
  starved,
  goesNowhere,
  inhibited,
  silenced,
  failingHandlers,
];

/** Why a task is quiet. Problems come first, and there is always a finding. */
export function diagnose(parts: InsightParts, task: Task): Finding[] {
  if (!task.running) return [notRunning(task)];
  const patient = patientOf(parts, task, task.running);
  const causes = RULES.flatMap((rule) => rule(patient));
  const stops = pointsStop(patient).filter((stop) => !causes.some(({ node }) => node === stop.node));
  const findings = [...causes, ...stops];
  const problems = findings.filter(({ severity }) => severity === 'problem');
  const notes = findings.filter(({ severity }) => severity !== 'problem');
  return findings.length > 0 ? [...problems, ...notes] : [allWell(patient)];
}

function patientOf(parts: InsightParts, task: Task, running: RunningTask): Patient {
  const { nodes } = running.statistics();
  const figures = ({ name }: GraphNode): NodeStatistics => nodes.get(name) as NodeStatistics;
  const counter = (node: GraphNode, name: string): number => figures(node).counters.get(name) ?? 0;
  return { parts, task, running, graph: running.graph, figures, counter };
}

function notRunning({ record, loadError }: Task): Finding {
  if (loadError) {
    const advice = `Mend that, then run: kapacitor reload ${record.id}`;
    return {
      rule: 'cannot-start',
      severity: 'problem',
      message: `The task cannot start: ${loadError}`,
      advice,
    };
  }
  const advice = `Run: kapacitor enable ${record.id}`;
  return { rule: 'disabled', severity: 'problem', message: 'The task is disabled.', advice };
}

function notReloaded({ task: { record } }: Patient): Finding[] {
  if (!record.run || isUpToDate(record.run, record)) return [];
  const message = 'The task has been edited, but still runs as it was before.';
  return [
    { rule: 'not-reloaded', severity: 'problem', message, advice: `Run: kapacitor reload ${record.id}` },
  ];
}

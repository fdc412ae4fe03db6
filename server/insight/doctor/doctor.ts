import type { GraphNode } from '../../../pipeline/graph/graph.js';
import type { NodeStatistics } from '../../../pipeline/run/statistics.js';
import type { TaskView } from '../../execution.js';
import { Slices } from '../../slices.js';
import { isUpToDate } from '../../tasks/revision.js';
import type { Task } from '../../tasks/task.js';
import type { InsightParts } from '../parts.js';
import { allWell, failingHandlers, inhibited, noCondition, silenced } from './alert-rules.js';
import { type Finding, type Patient, type Rule, SUMMARIES } from './finding.js';
import { nodeErrors, pointsStop, starved, windowFilling } from './flow-rules.js';
import { noInput, queries, tagFilters, writesStopped } from './input-rules.js';
import { missingTags } from './name-rules.js';
import { unheard } from './receiver-rules.js';
import { type Survey, surveyOf } from './survey.js';

const RULES: readonly Rule[] = [
  notReloaded,
  noInput,
  writesStopped,
  tagFilters,
  missingTags,
  queries,
  nodeErrors,
  windowFilling,
  starved,
  noCondition,
  unheard,
  inhibited,
  silenced,
  failingHandlers,
];

/** Why a task is quiet. Problems come first, and there is always a finding. */
export function diagnose(parts: InsightParts, task: Task, survey: Survey = surveyOf(parts)): Finding[] {
  if (!task.running) return [notRunning(task)];
  if (task.running.hindrance) return [hindered(task.running.hindrance)];
  const patient = patientOf(parts, survey, task, task.running);
  const causes = RULES.flatMap((rule) => rule(patient));
  const stops = pointsStop(patient).filter((stop) => !causes.some(({ node }) => node === stop.node));
  const findings = [...causes, ...stops];
  const problems = findings.filter(({ severity }) => severity === 'problem');
  const notes = findings.filter(({ severity }) => severity !== 'problem');
  return findings.length > 0 ? [...problems, ...notes] : [allWell(patient)];
}

export interface FirstFinding extends Finding {
  readonly task: string;
  readonly summary: string;
}

export async function firstFindings(parts: InsightParts, tasks: readonly Task[]): Promise<FirstFinding[]> {
  const survey = surveyOf(parts);
  const slices = new Slices();
  const found: FirstFinding[] = [];
  for (const task of tasks) {
    if (slices.isOver) await slices.rest();
    const [first] = diagnose(parts, task, survey) as [Finding];
    found.push({ task: task.record.id, summary: SUMMARIES[first.rule], ...first });
  }
  return found;
}

function patientOf(parts: InsightParts, survey: Survey, task: Task, running: TaskView): Patient {
  const { nodes } = running.statistics();
  const figures = ({ name }: GraphNode): NodeStatistics => nodes.get(name) as NodeStatistics;
  const counter = (node: GraphNode, name: string): number => figures(node).counters.get(name) ?? 0;
  return { parts, survey, task, running, graph: running.graph, figures, counter };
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

function hindered(hindrance: string): Finding {
  const advice = 'It goes on where it stopped once a member runs it. Run: kapacitor cluster';
  return { rule: 'no-owner', severity: 'problem', message: `The task is not running: ${hindrance}`, advice };
}

function notReloaded({ task: { record } }: Patient): Finding[] {
  if (!record.run || isUpToDate(record.run, record)) return [];
  const message = 'The task has been edited, but still runs as it was before.';
  return [
    { rule: 'not-reloaded', severity: 'problem', message, advice: `Run: kapacitor reload ${record.id}` },
  ];
}

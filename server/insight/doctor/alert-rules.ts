// Why nobody hears of an alert.
import type { GraphNode } from '../../../pipeline/graph/graph.js';
import { lacksCondition } from '../../../pipeline/lint/rules/no-condition.js';
import { MINUTE } from '../../../pipeline/model/duration.js';
import type { OpenAlert } from '../../../store/alert-tables.js';
import { counted, type Finding, listed, messagesAt, type Patient, quoted } from './finding.js';
import { alertNodes, topicIdsOf, topicsOf } from './receivers.js';

const FAILURES_MATTER_FOR = 60 * MINUTE;

export function noCondition(patient: Patient): Finding[] {
  return alertNodes(patient)
    .filter(lacksCondition)
    .map(({ name }) => ({
      rule: 'no-condition',
      severity: 'problem',
      node: name,
      message: `${name} has no condition, so it can never raise an alert.`,
      advice: 'Add .crit(), .warn() or .info() with a lambda.',
    }));
}

export function inhibited(patient: Patient): Finding[] {
  return alertNodes(patient).flatMap((node): Finding[] => {
    const count = patient.counter(node, 'alerts_inhibited');
    if (count === 0) return [];
    const category = quoted(String(node.settings.category));
    const message = `Another alert has inhibited ${counted(count, 'event')} of ${node.name}.`;
    const advice = `Look for the task that has .inhibit(${category}).`;
    return [{ rule: 'inhibited', severity: 'note', node: node.name, message, advice }];
  });
}

export function silenced(patient: Patient): Finding[] {
  const { mutes } = patient.parts.alerts;
  const reasonFor = ({ event, acknowledgement }: OpenAlert): string | undefined =>
    mutes.reasonFor(event) ?? (acknowledgement && 'an acknowledgement');
  return alertNodes(patient).flatMap((node): Finding[] => {
    const open = topicsOf(patient, node).flatMap((topic) => [...topic.open.values()]);
    const held = open.filter((each) => each.event.taskName === patient.task.record.id && reasonFor(each));
    if (held.length === 0) return [];
    const ids = listed(held.map(({ event }) => event.id));
    const reasons = listed(held.flatMap((each) => reasonFor(each) ?? []));
    const message = `The events of ${ids} are held back by ${reasons}.`;
    const advice = 'End that to be told again.';
    return [{ rule: 'silenced', severity: 'note', node: node.name, message, advice }];
  });
}

export function failingHandlers(patient: Patient): Finding[] {
  const { clock } = patient.parts;
  return alertNodes(patient).flatMap((node) => {
    const queues = topicIdsOf(patient, node).flatMap((id) => patient.survey.queuesOf(id));
    return queues.flatMap(({ topic, handler, queued, failed, lastError }): Finding[] => {
      if (!lastError) return [];
      const hasLost = failed > 0 && clock.now().since(lastError.time) < FAILURES_MATTER_FOR;
      if (queued === 0 && !hasLost) return [];
      const message = `The handler ${handler} of ${topic} fails, with ${queued} waiting and ${failed} given up: ${lastError.message}`;
      const advice =
        'Mend the receiver or its settings. What waits is tried again, and what was given up can be resent.';
      return [{ rule: 'failing-handler', severity: 'problem', node: node.name, message, advice }];
    });
  });
}

export function allWell(patient: Patient): Finding {
  const { graph, figures, task } = patient;
  const [source] = graph.nodes as [GraphNode];
  const received = figures(source).collected;
  const advice = `To see what it does with the past, run: kapacitor backtest -task ${task.record.id} -past 1h`;
  const evidence = alertNodes(patient).map((node) => evidenceOf(patient, node));
  const message =
    received === 0
      ? 'Nothing is wrong with the task, but no point has come for it since it started.'
      : [`All is well. The task has had ${messagesAt(source, received)}.`, ...evidence].join(' ');
  return { rule: 'all-well', severity: 'ok', message, advice };
}

function evidenceOf({ figures, counter }: Patient, node: GraphNode): string {
  const { collected } = figures(node);
  const events = counter(node, 'alerts_triggered');
  if (collected === 0) return `Nothing has reached ${node.name} yet.`;
  const outcome = events === 0 ? 'its condition has not been met' : `has raised ${counted(events, 'event')}`;
  return `${node.name} has judged ${messagesAt(node, collected)}, and ${outcome}.`;
}

// Why an alert's events are given to nobody.
import { LEVELS } from '../../../pipeline/alert/level.js';
import { childrenByName, type GraphNode, isDeclared } from '../../../pipeline/graph/graph.js';
import type { HistoryEntry } from '../../alerts/history.js';
import { compileMatch } from '../../alerts/topic-handlers/match.js';
import { counted, type Finding, listed, type Patient, quoted } from './finding.js';
import { alertNodes, type Receiver, receiversOf, topicIdsOf, topicsOf } from './receivers.js';

export function unheard(patient: Patient): Finding[] {
  return alertNodes(patient).flatMap((node) => {
    const receivers = receiversOf(patient, node);
    if (receivers.length === 0) return goesNowhere(patient, node);
    const live = receivers.filter(({ isOff }) => !isOff);
    return [...disabledServices(node, receivers), ...unmatched(patient, node, live)];
  });
}

function goesNowhere(patient: Patient, node: GraphNode): Finding[] {
  const { topic, inhibit } = node.settings;
  const about = { rule: 'goes-nowhere', node: node.name } as const;
  if (topic) {
    const ids = topicIdsOf(patient, node).slice(1);
    const end = ids.find((id) => patient.survey.handlersOf(id).length === 0) ?? String(topic);
    const message = `${node.name} sends its events to the topic ${quoted(end)}, which has no handler.`;
    const advice = 'They show in the topic, but nobody is told. Add one with: kapacitor define-topic-handler';
    return [{ ...about, severity: 'note', message, advice }];
  }
  const hasChild = childrenByName(patient.graph).get(node.name)?.some(isDeclared);
  if (hasChild || (inhibit as unknown[]).length > 0) return [];
  const message = `${node.name} has no handler and no topic, so its events go nowhere.`;
  return [{ ...about, severity: 'problem', message, advice: 'Add .topic(), or a handler such as .slack().' }];
}

function disabledServices(node: GraphNode, receivers: readonly Receiver[]): Finding[] {
  const off = receivers.filter(({ isOff }) => isOff);
  if (off.length === 0) return [];
  const isAll = off.length === receivers.length;
  const kinds = listed(off.map(({ kind }) => kind));
  const outcome = isAll ? 'so nobody is told' : 'so only its other handlers are told';
  return [
    {
      rule: 'disabled-service',
      severity: isAll ? 'problem' : 'note',
      node: node.name,
      message: `${node.name} sends its events to ${kinds}, which the configuration does not enable, ${outcome}.`,
      advice: "Set enabled = true in the service's section, and try it with: kapacitor service-tests",
    },
  ];
}

/** A match may rightly wait for a worse level, so it is a problem only once the worst has gone unheard. */
function unmatched(patient: Patient, node: GraphNode, live: readonly Receiver[]): Finding[] {
  const { survey, task } = patient;
  if (live.length === 0 || live.some(({ isInScript }) => isInScript)) return [];
  const ids = topicIdsOf(patient, node);
  const choosy = ids.flatMap((id) => survey.handlersOf(id)).filter(({ match }) => match);
  if (choosy.length === 0) return [];
  const history = survey.historyOf(task.record.id).filter(({ topic }) => ids.includes(topic));
  const raised = history.filter(({ topic, heldBack }) => topic === node.settings.topic && !heldBack);
  if (raised.length === 0 || history.some((entry) => wasTold(entry, live))) return [];
  if (wouldBeTold(patient, node, live)) return [];
  const worst = LEVELS[['info', 'warn', 'crit'].findLastIndex((name) => node.settings[name]) + 1];
  const matches = listed(choosy.map(({ id, match }) => `${id} wants ${match}`));
  return [
    {
      rule: 'unmatched',
      severity: raised.some(({ level }) => level === worst) ? 'problem' : 'note',
      node: node.name,
      message: `${node.name} has raised ${counted(raised.length, 'event')}, and no handler has taken any: ${matches}.`,
      advice: `Compare the match with the events in: kapacitor show-topic ${node.settings.topic}`,
    },
  ];
}

function wasTold({ topic, deliveries }: HistoryEntry, live: readonly Receiver[]): boolean {
  const ids = deliveries.map(({ handler }) => handler.replace(/#\d+$/, ''));
  return live.some((receiver) => receiver.topic === topic && ids.includes(receiver.id));
}

/** The history knows neither of a handler that came after the events, nor of repeats. */
function wouldBeTold(patient: Patient, node: GraphNode, live: readonly Receiver[]): boolean {
  return topicsOf(patient, node).some(({ id, open }) => {
    const events = [...open.values()].filter(({ event }) => event.taskName === patient.task.record.id);
    return live
      .filter(({ topic }) => topic === id)
      .map(({ match }) => compileMatch(match, patient.parts.clock))
      .some((matches) => events.some(({ event }) => matches(event)));
  });
}

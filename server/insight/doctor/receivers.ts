// Where the events of an alert node lead.
import type { GraphNode } from '../../../pipeline/graph/graph.js';
import { alert } from '../../../pipeline/nodes/alert.js';
import { anonymousTopic, type Topic } from '../../alerts/topic.js';
import type { PlainTable } from '../../config/section.js';
import { parseOptions } from '../../handlers/json-options.js';
import { handlers } from '../../handlers/list.js';
import { isOff, settingsFor } from '../../handlers/settings.js';
import { callOf, optionsFromScript } from '../../handlers/syntax.js';
import type { Patient } from './finding.js';

/** A handler that sends events out, as `publish` and `aggregate` do not. */
export interface Receiver {
  readonly topic: string;
  readonly id: string;
  readonly kind: string;
  readonly match: string;
  /** Or global. */
  readonly isInScript: boolean;
  readonly isOff: boolean;
}

export const alertNodes = ({ graph }: Patient): GraphNode[] =>
  graph.nodes.filter(({ declaration }) => declaration === alert.name);

/** The node's own topic, the one that it names, and those that their handlers lead to. */
export function topicIdsOf({ parts, survey, task }: Patient, node: GraphNode): string[] {
  const ids = new Set([anonymousTopic(task.record.id, node.name), String(node.settings.topic)]);
  for (const id of ids) {
    if (survey.handlersOf(id).length === 0) continue;
    for (const next of parts.alerts.handlers.topicsAfter(id)) ids.add(next);
  }
  return [...ids];
}

export const topicsOf = (patient: Patient, node: GraphNode): Topic[] =>
  topicIdsOf(patient, node).flatMap((id) => patient.survey.topicsCalled(id));

export function receiversOf(patient: Patient, node: GraphNode): Receiver[] {
  const specs = topicIdsOf(patient, node).flatMap((id) => patient.survey.handlersOf(id));
  const onTopics = specs.flatMap(({ topic, id, match, actions }) =>
    actions.flatMap(({ kind, options }): Receiver[] => {
      if (!handlers.some((handler) => handler.kind === kind)) return [];
      return [{ topic, id, kind, match, isInScript: false, isOff: isDisabled(patient, kind, options ?? {}) }];
    }),
  );
  return [...inScript(patient, node), ...onTopics];
}

function inScript(patient: Patient, node: GraphNode): Receiver[] {
  const topic = anonymousTopic(patient.task.record.id, node.name);
  const common = { topic, id: '', match: '', isInScript: true };
  const named = handlers.flatMap((handler) =>
    node.handlers
      .filter((call) => call.kind === callOf(handler))
      .map((call) => isDisabled(patient, handler.kind, optionsFromScript(handler, call.settings)))
      .map((isOff) => ({ ...common, kind: handler.kind, isOff })),
  );
  const hasGlobal = patient.survey.topicsCalled(topic).some((own) => own.subscribers.size > named.length);
  return hasGlobal ? [...named, { ...common, kind: 'global', isOff: false }] : named;
}

function isDisabled({ parts }: Patient, kind: string, options: PlainTable): boolean {
  const handler = handlers.find((each) => each.kind === kind);
  try {
    return handler !== undefined && isOff(settingsFor(handler, parseOptions(handler, options), parts.config));
  } catch {
    // The element that it names is gone, which shows as a failing handler.
    return false;
  }
}

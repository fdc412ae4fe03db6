// Where the points stop.
import { childrenByName, type GraphNode, isDeclared } from '../../../pipeline/graph/graph.js';
import { type Duration, formatDuration } from '../../../pipeline/model/duration.js';
import { alert } from '../../../pipeline/nodes/alert.js';
import { window } from '../../../pipeline/nodes/window/window.js';
import { readersOf } from '../readers.js';
import { counted, type Finding, isRecent, listed, messagesAt, type Patient } from './finding.js';
import { fieldAdvice } from './name-rules.js';

/** A query's errors have a rule of their own. */
export function nodeErrors(patient: Patient): Finding[] {
  const { graph, running, figures, counter } = patient;
  const errors = running.errors('latest');
  const queries = graph.type === 'batch' ? readersOf(graph) : [];
  return graph.nodes.flatMap((node): Finding[] => {
    const error = errors.get(node.name);
    if (!error || queries.includes(node)) return [];
    const count = counter(node, 'errors');
    if (error.message.includes('max-per-task')) return [groupCap(patient, node)];
    const { collected, sent } = figures(node);
    const isBlocked = count >= collected || (sent === 0 && node.declaration !== alert.name);
    if (!isRecent(patient, error.time) && !isBlocked) return [];
    const message = `${node.name} has had ${counted(count, 'error')} in ${messagesAt(node, collected)}. The latest: ${error.message}`;
    const advice = error.message.includes(' is missing')
      ? 'Check the name against what reaches the node. If only some points lack it, use |default() or isPresent().'
      : (fieldAdvice(patient, node) ?? `Look at the node on line ${node.at.line}, and at what reaches it.`);
    return [{ rule: 'node-errors', severity: 'problem', node: node.name, message, advice }];
  });
}

function groupCap({ task, counter }: Patient, node: GraphNode): Finding {
  return {
    rule: 'group-cap',
    severity: 'problem',
    node: node.name,
    message: `${node.name} has reached the cap with ${counted(counter(node, 'working_cardinality'), 'group')}, and drops the data of new ones.`,
    advice: `Group by fewer tags, or let idle groups expire or raise max-per-task in [groups]. See: kapacitor list groups ${task.record.id}`,
  };
}

export function windowFilling({ graph, figures }: Patient): Finding[] {
  return graph.nodes.flatMap((node): Finding[] => {
    const { collected, sent } = figures(node);
    if (node.declaration !== window.name || collected === 0 || sent > 0) return [];
    const { period, every, periodCount, everyCount, fillPeriod } = node.settings;
    const first = periodCount
      ? `once a group has ${counted(Number(fillPeriod ? periodCount : everyCount), 'point')}`
      : `when a group's points span up to ${formatDuration((fillPeriod ? period : every) as Duration)}`;
    const message = `${node.name} is still filling: it has had ${messagesAt(node, collected)}, and sends its first window ${first}.`;
    const advice = 'Wait. It takes a later point to send a window, unless the node has .maxWait().';
    return [{ rule: 'window-filling', severity: 'note', node: node.name, message, advice }];
  });
}

/** A join or union always waits a little, so it counts only when a parent has sent nothing, or most is held up. */
export function starved(patient: Patient): Finding[] {
  const { graph, figures, counter } = patient;
  return graph.nodes.flatMap((node): Finding[] => {
    if (node.parents.length < 2) return [];
    const sides = graph.nodes
      .filter(({ name }) => node.parents.includes(name))
      .map((parent) => ({
        name: parent.name,
        sent: figures(parent).sent,
        lacking: counter(node, `waiting_for_${parent.name}`) + counter(node, `missing_${parent.name}`),
      }));
    const usual = Math.max(figures(node).sent, 1);
    const short = sides.filter(({ sent, lacking }) => lacking > (sent > 0 ? usual : 0));
    if (short.length === 0) return [];
    const silent = short.filter(({ sent }) => sent === 0);
    const words =
      silent.length === 0 && short.length > 1
        ? mismatch(node, sides)
        : shortage(node, silent[0] ?? (short[0] as Side));
    return [{ rule: 'starved', severity: 'problem', node: node.name, ...words }];
  });
}

interface Side {
  readonly name: string;
  readonly sent: number;
  readonly lacking: number;
}

type Words = Pick<Finding, 'message' | 'advice'>;

function shortage(node: GraphNode, { name, sent, lacking }: Side): Words {
  const cause = sent === 0 ? 'which has sent nothing' : 'which sends too little, or other times or groups';
  return {
    message: `${node.name} has lacked ${name}, ${cause}, for ${messagesAt(node, lacking)}.`,
    advice: `Look at ${name}. The sides of a join need the same groupBy and times, or .tolerance(); .maxWait() ends the wait.`,
  };
}

function mismatch(node: GraphNode, sides: readonly Side[]): Words {
  const counts = listed(sides.map(({ name, sent }) => `${messagesAt(node, sent)} from ${name}`));
  return {
    message: `The sides of ${node.name} differ in their times or groups: it has had ${counts}, and most found no partner.`,
    advice:
      'Times must be equal to the nanosecond: .tolerance(1s) rounds them first. The sides also need the same groupBy. To compare them, peek at each in the console.',
  };
}

/** An alert node passes on only what made an event, so its silence is no fault. */
export function pointsStop({ graph, figures }: Patient): Finding[] {
  const children = childrenByName(graph);
  return graph.nodes.flatMap((node): Finding[] => {
    const { collected, sent } = figures(node);
    const leadsOn = children.get(node.name)?.some(isDeclared) ?? false;
    if (!isDeclared(node) || node.declaration === alert.name || !leadsOn || collected === 0 || sent > 0)
      return [];
    const message = `The points stop at ${node.name}: it has had ${messagesAt(node, collected)}, and passed nothing on.`;
    const advice = `If that is not what you meant, compare the node on line ${node.at.line} with what reaches it.`;
    return [{ rule: 'points-stop', severity: 'note', node: node.name, message, advice }];
  });
}

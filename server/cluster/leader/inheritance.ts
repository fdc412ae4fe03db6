// What a run is told of its topics.
import type { Inheritance, TopicStates } from '../../../store/cluster-tables.js';
import type { Topics } from '../../alerts/topics.js';
import type { RemoteRun } from './remote-run.js';

/** Each topic's state of every alert that is open in one of them. */
export function statesFor({ channels }: RemoteRun, topics: Topics): TopicStates {
  const ids = new Set([...channels.values()].flatMap((channel) => channel.topics));
  const known = [...ids].flatMap((id) => topics.find(id) ?? []);
  const open = [...new Set(known.flatMap((topic) => [...topic.open.keys()]))];
  return known.map((topic) => [topic.id, open.flatMap((id) => topic.stateOf(id) ?? [])]);
}

export function inheritanceOf(run: RemoteRun, topics: Topics): Inheritance {
  return {
    states: statesFor(run, topics),
    events: [...run.channels].map(([node, channel]) => [node, channel.openEvents?.() ?? []]),
  };
}

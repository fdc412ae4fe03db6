// Lists a running task's groups, and finds those that an id names.
import type { Group } from '../../pipeline/model/series.js';
import type { RunningTask } from '../../pipeline/run/running-task.js';
import type { GroupHolding } from '../../pipeline/run/task-groups.js';
import { compareBytes } from '../../pipeline/text/order.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import { NotFound } from '../errors.js';
import { globMatcher, type Selection } from '../ids.js';

/** Weighing a near miss is slow, so only so many ids on each side of it in the alphabet are tried. */
const NEIGHBOURS = 500;

export interface ListedGroup extends GroupHolding {
  readonly id: string;
  readonly group: Group;
}

/** In the order of their ids. */
export function listGroups(running: RunningTask, { pattern, offset = 0, limit }: Selection): ListedGroup[] {
  const matches = globMatcher(pattern);
  return [...running.groups.all().values()]
    .map((group) => ({ id: idOf(group), group }))
    .filter(({ id }) => matches(id))
    .sort((a, b) => compareBytes(a.id, b.id))
    .slice(offset, limit === undefined ? undefined : offset + limit)
    .map((each) => ({ ...each, ...running.groups.holding(each.group) }));
}

/** The keys of the groups that have this id. Throws if none has. */
export function groupKeysOf(running: RunningTask, taskId: string, id: string): string[] {
  const known = [...running.groups.all().values()];
  const keys = known.filter((group) => idOf(group) === id || group.id === id).map(({ key }) => key);
  if (keys.length > 0) return keys;
  throw new NotFound(`task ${taskId} has no group ${id}${didYouMean(id, neighboursOf(id, known.map(idOf)))}`);
}

/** As in an alert's id, but with a blank for the line feed after a measurement, so that it can be typed. */
function idOf(group: Group): string {
  return group.id.replace('\n', ' ') || 'nil';
}

function neighboursOf(id: string, ids: readonly string[]): string[] {
  const sorted = [...ids, id].sort();
  const place = sorted.indexOf(id);
  return sorted.toSpliced(place, 1).slice(Math.max(0, place - NEIGHBOURS), place + NEIGHBOURS);
}

// Lists a running task's groups, and forgets one on request.
import type { Group } from '../../pipeline/model/series.js';
import type { GroupHolding } from '../../pipeline/run/task-groups.js';
import { compareBytes } from '../../pipeline/text/order.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import { NotFound } from '../errors.js';
import { globMatcher, type Selection } from '../ids.js';
import type { Timeline } from '../journal/timeline.js';
import type { Task } from './task.js';

/** Weighing a near miss is slow, so only so many ids on each side of it in the alphabet are tried. */
const NEIGHBOURS = 500;

export interface ListedGroup extends GroupHolding {
  readonly id: string;
  readonly group: Group;
}

/** In the order of their ids. A task that does not run has none. */
export function listGroups({ running }: Task, { pattern, offset = 0, limit }: Selection): ListedGroup[] {
  if (!running) return [];
  const matches = globMatcher(pattern);
  return [...running.groups.all().values()]
    .map((group) => ({ id: idOf(group), group }))
    .filter(({ id }) => matches(id))
    .sort((a, b) => compareBytes(a.id, b.id))
    .slice(offset, limit === undefined ? undefined : offset + limit)
    .map((each) => ({ ...each, ...running.groups.holding(each.group) }));
}

export async function forgetGroup({ run, record }: Task, id: string, timeline: Timeline): Promise<void> {
  if (!run) throw new NotFound(`task ${record.id} is not running, so it has no groups`);
  const known = [...run.task.groups.all().values()];
  const groups = known.filter((group) => idOf(group) === id || group.id === id).map(({ key }) => key);
  if (groups.length === 0) {
    const hint = didYouMean(id, neighboursOf(id, known.map(idOf)));
    throw new NotFound(`task ${record.id} has no group ${id}${hint}`);
  }
  await timeline.change(
    (time) => ({ kind: 'forget', time, run: run.record.id, groups }),
    () => run.task.forgetGroups(groups),
  );
  await timeline.secured();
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

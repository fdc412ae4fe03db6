// Which events an edit adds, removes or moves.
import type { Time } from '../../../pipeline/model/time.js';
import type { BacktestEvent, VersionResult } from './witness.js';

export interface Changes {
  readonly added: BacktestEvent[];
  readonly removed: BacktestEvent[];
  readonly moved: { readonly old: BacktestEvent; readonly new: BacktestEvent }[];
  readonly unchanged: number;
  /** Where a version's list of events is cut off. Nothing from then on is compared. */
  readonly until: Time | undefined;
}

type Listing = Pick<VersionResult, 'events' | 'total'>;

/** From when an alert leaves OK until it returns, if it does. */
interface Incident {
  readonly start: Time;
  end: Time | undefined;
}

interface Placed {
  readonly event: BacktestEvent;
  readonly incident: Incident;
}

export function changesBetween(old: Listing, edited: Listing): Changes {
  const cuts = [old, edited].flatMap(({ events, total }) => (total > events.length ? events.slice(-1) : []));
  const until = cuts.sort(byTime)[0]?.time;
  const [before, after] = [byIdAndLevel(old, until), byIdAndLevel(edited, until)];
  const changes: Omit<Changes, 'unchanged' | 'until'> = { added: [], removed: [], moved: [] };
  let unchanged = 0;
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    const same = pairUp(before.get(key) ?? [], after.get(key) ?? [], (a, b) => byTime(a.event, b.event));
    const moved = pairUp(same.onlyOld, same.onlyNew, (a, b) => byOverlap(a.incident, b.incident));
    unchanged += same.pairs.length;
    changes.moved.push(...moved.pairs);
    changes.removed.push(...moved.onlyOld.map(({ event }) => event));
    changes.added.push(...moved.onlyNew.map(({ event }) => event));
  }
  changes.added.sort(byTime);
  changes.removed.sort(byTime);
  changes.moved.sort((a, b) => byTime(a.old, b.old));
  return { ...changes, unchanged, until };
}

function byTime(a: BacktestEvent, b: BacktestEvent): number {
  return a.time.compare(b.time);
}

/** Zero if they overlap. */
function byOverlap(a: Incident, b: Incident): number {
  if (a.end?.isBefore(b.start)) return -1;
  return b.end?.isBefore(a.start) ? 1 : 0;
}

function byIdAndLevel({ events }: Listing, until: Time | undefined): Map<string, Placed[]> {
  const latest = new Map<string, Placed>();
  const lists = new Map<string, Placed[]>();
  for (const event of events) {
    if (until && !event.time.isBefore(until)) break;
    const incident = incidentOf(event, latest.get(event.id));
    latest.set(event.id, { event, incident });
    if (event.level === 'OK') incident.end = event.time;
    const key = `${event.level} ${event.id}`;
    const list = lists.get(key) ?? [];
    list.push({ event, incident });
    lists.set(key, list);
  }
  return lists;
}

/** With `noRecoveries`, only a new beginning shows that the incident before has ended. */
function incidentOf({ level, since }: BacktestEvent, before: Placed | undefined): Incident {
  if (before && !before.incident.end) {
    if (level === 'OK' || !since.isAfter(before.event.time)) return before.incident;
    before.incident.end = before.event.time;
  }
  return { start: since, end: undefined };
}

interface Pairing {
  readonly pairs: Changes['moved'];
  readonly onlyOld: Placed[];
  readonly onlyNew: Placed[];
}

/** Walks two lists that are in `order`, and pairs those that it finds equal. */
function pairUp(old: Placed[], edited: Placed[], order: (a: Placed, b: Placed) => number): Pairing {
  const pairing: Pairing = { pairs: [], onlyOld: [], onlyNew: [] };
  let next = 0;
  for (const placed of old) {
    let other = edited[next];
    for (; other && order(placed, other) > 0; other = edited[++next]) pairing.onlyNew.push(other);
    if (other && order(placed, other) === 0) {
      pairing.pairs.push({ old: placed.event, new: other.event });
      next++;
    } else pairing.onlyOld.push(placed);
  }
  pairing.onlyNew.push(...edited.slice(next));
  return pairing;
}

// Which tasks reach each other, and so must run in one engine.
import type { AlertSettings } from '../../../pipeline/alert/settings.js';
import type { Dbrp, Graph } from '../../../pipeline/graph/graph.js';
import { alert } from '../../../pipeline/nodes/alert.js';
import { kapacitorLoopback } from '../../../pipeline/nodes/outputs/kapacitor-loopback.js';

/** Two runs are linked if one offers what the other takes. */
export interface Links {
  readonly offers: readonly string[];
  readonly takes: readonly string[];
}

/** What a task that names no database takes, and every loopback offers. */
const ANY_POINTS = 'points';

const pointsOf = ({ db, rp }: Dbrp): string => JSON.stringify(['points', db, rp]);
const inhibitionOf = (category: string): string => JSON.stringify(['category', category]);

export function linksOf(taskId: string, { nodes, dbrps, type }: Graph): Links {
  // A task's next run goes on where the one before has ended.
  const own = JSON.stringify(['task', taskId]);
  const offers = [own];
  const takes = [own];
  if (type === 'stream') takes.push(...(dbrps.length > 0 ? dbrps.map(pointsOf) : [ANY_POINTS]));
  for (const { declaration, settings } of nodes) {
    if (declaration === kapacitorLoopback.name)
      offers.push(
        ANY_POINTS,
        pointsOf({ db: String(settings.database), rp: String(settings.retentionPolicy) }),
      );
    if (declaration !== alert.name) continue;
    const { inhibit, category } = settings as AlertSettings;
    offers.push(...inhibit.map((rule) => inhibitionOf(rule.category)));
    takes.push(inhibitionOf(category));
  }
  return { offers, takes };
}

/** Divides runs into the smallest sets that no link leaves. */
export function linkedSets<Run extends { readonly links: Links }>(runs: readonly Run[]): Run[][] {
  const offered = new Set(runs.flatMap(({ links }) => links.offers));
  const taken = new Set(runs.flatMap(({ links }) => links.takes));
  const keysOf = ({ links }: Run): string[] =>
    [...links.offers, ...links.takes].filter((key) => offered.has(key) && taken.has(key));
  const runsByKey = new Map<string, Run[]>([...offered].map((key) => [key, []]));
  for (const run of runs) for (const key of keysOf(run)) runsByKey.get(key)?.push(run);

  const unsorted = new Set(runs);
  const sets: Run[][] = [];
  for (const first of unsorted) {
    const set = new Set([first]);
    for (const run of set) {
      unsorted.delete(run);
      for (const key of keysOf(run)) {
        for (const other of runsByKey.get(key) ?? []) set.add(other);
        runsByKey.delete(key);
      }
    }
    sets.push([...set]);
  }
  return sets;
}

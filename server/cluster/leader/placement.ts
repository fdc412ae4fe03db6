// Decides who is to run what, without touching anything.
import type { Lease } from '../../../store/cluster-tables.js';
import { type Links, linkedSets } from './links.js';

export interface Placeable {
  readonly links: Links;
  readonly lease: Pick<Lease, 'owner' | 'stopsAt' | 'isEnding'> & {
    readonly origin: { readonly position: number };
  };
}

/** An `unconfirmed` member has not renewed with this leader yet. It keeps its runs, and gets no more. */
export type Standing = 'active' | 'unconfirmed' | 'leaving';

export interface Plan<Run> {
  readonly grants: [run: Run, member: string][];
  /** Their owners are to hand them back. A later plan gives them out again. */
  readonly recalls: Run[];
}

export function plan<Run extends Placeable>(
  runs: readonly Run[],
  members: ReadonlyMap<string, Standing>,
): Plan<Run> {
  const loads = new Loads(runs, members);
  const sets = linkedSets(runs).sort((a, b) => b.length - a.length);
  const planned: Plan<Run> = { grants: [], recalls: [] };
  for (const set of sets) {
    const owned = set.filter(({ lease }) => lease.owner !== undefined);
    const free = set.filter((run) => run.lease.owner === undefined && !mustWait(run, set));
    const owners = [...new Set(owned.map(({ lease }) => lease.owner ?? ''))];
    const member = owned.length === 0 && free.length > 0 ? loads.lightest() : undefined;
    if (member !== undefined) {
      planned.grants.push(...free.map((run): [Run, string] => [run, member]));
      loads.add(member, free.length);
    } else if (free.length > 0 || owners.length > 1 || owners.some((id) => members.get(id) === 'leaving')) {
      planned.recalls.push(...owned.filter(({ lease }) => lease.stopsAt === undefined));
    }
  }
  const isAtRest = runs.every(({ lease }) => lease.owner !== undefined && lease.stopsAt === undefined);
  const isSettled =
    isAtRest && planned.recalls.length === 0 && ![...members.values()].includes('unconfirmed');
  return isSettled ? { grants: [], recalls: surplus(sets, loads) } : planned;
}

/** A run cannot go on from a position at which a linked one is yet to stop. */
function mustWait(run: Placeable, set: readonly Placeable[]): boolean {
  const { position } = run.lease.origin;
  return set.some((other) => other !== run && (other.lease.stopsAt ?? Number.POSITIVE_INFINITY) <= position);
}

/** The runs whose move to the member with the fewest makes the counts more even. */
function surplus<Run extends Placeable>(sets: readonly Run[][], loads: Loads): Run[] {
  return sets.flatMap((set) => {
    const [from, to] = [set[0]?.lease.owner, loads.lightest()];
    if (from === undefined || to === undefined || loads.of(from) - loads.of(to) <= set.length) return [];
    loads.add(from, -set.length);
    loads.add(to, set.length);
    return set;
  });
}

/** How many runs each active member has. */
class Loads {
  private readonly counts = new Map<string, number>();

  constructor(runs: readonly Placeable[], members: ReadonlyMap<string, Standing>) {
    for (const [id, standing] of members) if (standing === 'active') this.counts.set(id, 0);
    for (const { lease } of runs) if (lease.owner !== undefined && !lease.isEnding) this.add(lease.owner, 1);
  }

  of(member: string): number {
    return this.counts.get(member) ?? 0;
  }

  add(member: string, count: number): void {
    if (this.counts.has(member)) this.counts.set(member, this.of(member) + count);
  }

  lightest(): string | undefined {
    return [...this.counts].sort(([, a], [, b]) => a - b)[0]?.[0];
  }
}

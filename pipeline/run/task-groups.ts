import type { Graph } from '../graph/graph.js';
import { type Duration, formatGoDuration } from '../model/duration.js';
import { Group } from '../model/series.js';
import { IdleSweeps, SWEEPS_PER_EXPIRY } from './idle-sweeps.js';
import { memoryOfTask, type TaskMemory } from './memory.js';
import type { NodeRunner } from './node-runner.js';

/** Where a group is held. */
export interface GroupHolding {
  readonly nodes: readonly string[];
  readonly points: number;
}

/** The groups of a task, across its nodes. */
export class TaskGroups {
  constructor(
    private readonly graph: Graph,
    /** In the graph's order. */
    private readonly runners: ReadonlyMap<string, NodeRunner>,
  ) {}

  /** Call this once the nodes are made, and before they are restored. */
  expireAfter(expiry: Duration): void {
    const [source] = this.runners.values();
    const reason = `it had no data for ${formatGoDuration(expiry)}`;
    if (source) new IdleSweeps(expiry, source, () => this.sweep(reason));
  }

  /** By key. */
  all(): Map<string, Group> {
    const groups = new Map<string, Group>();
    for (const { state } of this.runners.values()) {
      for (const group of state.groups()) groups.set(group.key, group);
    }
    return groups;
  }

  find(key: string): Group | undefined {
    return [...this.runners.values()].map(({ state }) => state.findGroup(key)).find(Boolean);
  }

  holding(group: Group): GroupHolding {
    const holders = [...this.runners.values()].filter(({ state }) => state.holds(group));
    const points = holders.reduce((sum, { state }) => sum + state.pointsOf(group), 0);
    return { nodes: holders.map(({ name }) => name), points };
  }

  memory(): TaskMemory {
    const nodes = [...this.runners].map(([name, { state, wanted }]) => [name, state.memory(wanted)] as const);
    return memoryOfTask(new Map(nodes));
  }

  forget(group: Group, reason: string): void {
    for (const runner of this.runners.values()) runner.forget(group, reason);
  }

  private sweep(reason: string): void {
    const candidates = new Map<string, Group>();
    for (const { state } of this.runners.values()) {
      for (const group of state.sweep(SWEEPS_PER_EXPIRY)) candidates.set(group.key, group);
    }
    // Ungrouped data cannot pile up, and a deadman on it must go on saying that nothing comes.
    candidates.delete(Group.ALL.key);
    for (const group of candidates.values()) {
      if (this.isIdle(group)) this.forget(group, reason);
    }
  }

  /** Only the topmost holders judge: below them, filters and windows hide data, and timers feign it. */
  private isIdle(group: Group): boolean {
    const covered = new Set<string>();
    for (const { name, parents } of this.graph.nodes) {
      if (parents.some((parent) => covered.has(parent))) {
        covered.add(name);
        continue;
      }
      const state = this.runners.get(name)?.state;
      if (!state?.holds(group)) continue;
      if (state.idleSweepsOf(group) <= SWEEPS_PER_EXPIRY) return false;
      covered.add(name);
    }
    return true;
  }
}

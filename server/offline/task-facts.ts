import type { Dbrp, Graph } from '../../pipeline/graph/graph.js';
import type { RunningTask } from '../../pipeline/run/running-task.js';

/** What the `from` and `groupBy` nodes name in a setting, in the script's order. */
export function namedIn({ nodes }: Graph, ...settings: readonly string[]): string[] {
  return nodes
    .filter(({ declaration }) => declaration === 'from' || declaration === 'groupBy')
    .flatMap((node) => settings.flatMap((setting) => node.settings[setting]))
    .filter((value): value is string => typeof value === 'string' && value !== '');
}

/** Where points that name no database have to be written for the task to read them. */
export function homeOf(graph: Graph): Dbrp {
  const [[db], [rp]] = [namedIn(graph, 'database'), namedIn(graph, 'retentionPolicy')];
  const fitting = graph.dbrps.find((each) => each.db === (db ?? each.db) && each.rp === (rp ?? each.rp));
  return fitting ?? graph.dbrps[0] ?? { db: db ?? '', rp: rp ?? 'autogen' };
}

export interface NodeFailure {
  readonly node: string;
  readonly count: number;
  readonly latest: string;
}

export function failuresOf(task: RunningTask): NodeFailure[] {
  const { nodes } = task.statistics();
  return [...task.errors('latest')].map(([node, { message }]) => ({
    node,
    count: nodes.get(node)?.counters.get('errors') ?? 1,
    latest: message,
  }));
}

export function describeFailure({ node, count, latest }: NodeFailure): string {
  return `${node} had ${count === 1 ? 'an error' : `${count} errors, the last`}: ${latest}`;
}

export function selectedNothing(task: RunningTask): boolean {
  const { nodes } = task.statistics();
  const selectors = task.graph.nodes.filter(({ declaration }) => declaration === 'from');
  return selectors.length > 0 && selectors.every(({ name }) => nodes.get(name)?.sent === 0);
}

export const NOTHING_SELECTED = 'no point got past from(): check its database, measurement and conditions';

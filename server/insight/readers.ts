import { type Graph, type GraphNode, isDeclared } from '../../pipeline/graph/graph.js';

/** The `from` or `query` nodes straight after the source. */
export function readersOf({ nodes }: Graph): GraphNode[] {
  return nodes.filter((node) => isDeclared(node) && !node.isObserver && node.parents[0] === nodes[0]?.name);
}

/** Empty if the node takes every measurement. */
export function measurementOf({ settings }: GraphNode): string {
  return String(settings.measurement ?? '');
}

import type { Catalog } from '../graph/catalog.js';
import { childrenByName, type Graph, type GraphNode, isDeclared } from '../graph/graph.js';
import { type FieldSet, NO_FIELDS, unionOf } from '../model/field-set.js';

/** For each node, the fields that the nodes below it read. One without children is taken to show them all. */
export function wantedFields(graph: Graph, catalog: Catalog): ReadonlyMap<string, FieldSet> {
  const children = childrenByName(graph);
  const wanted = new Map<string, FieldSet>();
  const readBy = (node: GraphNode): FieldSet => {
    if (!isDeclared(node)) return NO_FIELDS;
    return (
      catalog.declaration(node.declaration).reads?.(node.settings, wanted.get(node.name) ?? 'all') ?? 'all'
    );
  };
  for (const node of graph.nodes.toReversed()) {
    const below = children.get(node.name) ?? [];
    wanted.set(node.name, below.length === 0 ? 'all' : unionOf(...below.map(readBy)));
  }
  return wanted;
}

export function touchesOtherTasks({ nodes }: Graph, catalog: Catalog): boolean {
  return nodes.some(
    (node) => isDeclared(node) && catalog.declaration(node.declaration).touchesOtherTasks?.(node.settings),
  );
}

/** For each node, the fields that its children read as columns. */
export function wantedColumns(graph: Graph, catalog: Catalog): ReadonlyMap<string, readonly string[]> {
  const columnOf = (node: GraphNode): string | undefined =>
    isDeclared(node) ? catalog.declaration(node.declaration).column?.(node.settings) : undefined;
  const entries = [...childrenByName(graph)].map(
    ([name, children]) => [name, [...new Set(children.flatMap((child) => columnOf(child) ?? []))]] as const,
  );
  return new Map(entries);
}

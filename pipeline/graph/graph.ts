// What a script becomes once it is checked: plain data, whichever language it was written in.
import type { Position } from '../text/script-error.js';

export type EdgeType = 'stream' | 'batch';

export interface Dbrp {
  readonly db: string;
  readonly rp: string;
}

/** A node's arguments and properties, by name. */
export type Settings = Readonly<Record<string, unknown>>;

/** An alert handler that a script names, such as `.post('..').header(..)`. */
export interface HandlerCall {
  readonly kind: string;
  readonly settings: Settings;
}

export interface GraphNode {
  /** Such as `window2`. */
  readonly name: string;
  /** The name of its declaration. */
  readonly declaration: string;
  readonly at: Position;
  /** The position of a parent in this list is its side. */
  readonly parents: readonly string[];
  /** It sees what its parent sends, but over no edge that users see. */
  readonly isObserver: boolean;
  readonly input: EdgeType;
  readonly settings: Settings;
  readonly handlers: readonly HandlerCall[];
  readonly quiet: boolean;
  /** In a template: some of its settings hang on vars, and may be stand-ins. */
  readonly isOpen?: true;
}

export interface Graph {
  readonly type: EdgeType;
  /** None means all. */
  readonly dbrps: readonly Dbrp[];
  /** The source, then every other node after its parents. */
  readonly nodes: readonly GraphNode[];
}

/** For each node's name, its children, once for each edge. */
export function childrenByName(graph: Graph): ReadonlyMap<string, readonly GraphNode[]> {
  const children = new Map(graph.nodes.map((node): [string, GraphNode[]] => [node.name, []]));
  for (const node of graph.nodes) {
    for (const parent of node.parents) children.get(parent)?.push(node);
  }
  return children;
}

/** The child that an observed node gets if it has none. It only takes data in. */
export const NOOP = 'noop';

/** The source and `noop` have no declaration, and nothing to run. */
export function isDeclared(node: GraphNode): boolean {
  return node.parents.length > 0 && node.declaration !== NOOP;
}

import type { GraphNode } from '../graph/graph.js';

/** Why a field cannot be there. */
export interface Loss {
  readonly node: GraphNode;
  /** Follows the node's name, as in `passes on only "mean"`. */
  readonly reason: string;
  readonly fix: string;
}

/** What a script tells of the points that leave a node, without any data. */
export interface Shape {
  /** Undefined if the points may have the field. */
  lossOf(field: string): Loss | undefined;
  /** The names that are fields here, or were further up. */
  readonly fields: readonly string[];
  /** The same for tags. */
  readonly tags: readonly string[];
  readonly mayHaveOtherTags: boolean;
  /** Sorted. Undefined if it is not known. */
  readonly grouping: readonly string[] | '*' | undefined;
  /** The tags of which a condition lets only one value through. */
  readonly pinned: readonly string[];
}

export const UNKNOWN: Shape = {
  lossOf: () => undefined,
  fields: [],
  tags: [],
  mayHaveOtherTags: true,
  grouping: undefined,
  pinned: [],
};

export const quoted = (names: readonly string[], quote: string): string =>
  names.map((name) => quote + name + quote).join(', ');

export function withFields(shape: Shape, names: readonly string[]): Shape {
  return {
    ...shape,
    fields: [...shape.fields, ...names],
    lossOf: (field) => (names.includes(field) ? undefined : shape.lossOf(field)),
  };
}

export function withoutFields(shape: Shape, names: readonly string[], loss: Loss): Shape {
  return {
    ...shape,
    fields: [...shape.fields, ...names],
    lossOf: (field) => (names.includes(field) ? loss : shape.lossOf(field)),
  };
}

export function withOnlyFields(shape: Shape, names: readonly string[], node: GraphNode, fix: string): Shape {
  const reason = names.length > 0 ? `passes on only ${quoted(names, '"')}` : 'passes on no field';
  return withFields({ ...shape, lossOf: () => ({ node, reason, fix }) }, names);
}

export function withTags(shape: Shape, names: readonly string[]): Shape {
  return { ...shape, tags: [...shape.tags, ...names] };
}

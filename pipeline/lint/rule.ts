import type { Graph, GraphNode } from '../graph/graph.js';
import type { Position } from '../text/script-error.js';
import type { Shape } from './shape.js';

/** A node, and what the script tells of the points around it. */
export interface Subject {
  readonly node: GraphNode;
  readonly graph: Graph;
  /** One for each parent. */
  readonly inputs: readonly Shape[];
  /** Of the points that its lambdas see. */
  readonly input: Shape;
}

export interface Problem {
  readonly at: Position;
  readonly message: string;
  readonly fix: string;
}

export interface Rule {
  readonly name: string;
  /** An error keeps the task from running. */
  readonly severity: 'error' | 'warning';
  check(subject: Subject): Problem[];
}

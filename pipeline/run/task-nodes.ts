import { z } from 'zod';
import { messageOf } from '../errors.js';
import type { Catalog } from '../graph/catalog.js';
import { type Graph, type GraphNode, isDeclared } from '../graph/graph.js';
import type { FieldSet } from '../model/field-set.js';
import { describeIssues } from '../schemas.js';
import { CountShift } from './count-shift.js';
import type { ErrorKind, LatestError } from './node-errors.js';
import { NodeRunner, type TaskContext } from './node-runner.js';
import type { Outlet, Receiver } from './outlets.js';
import { wantedColumns, wantedFields } from './plan.js';
import { headOf, type Snapshot, type StatePiece } from './saved-task.js';
import type { NodeStatistics } from './statistics.js';

/** What a task is to go on from. */
export interface Restoration {
  readonly snapshot: Snapshot;
  /** Hears of each part of the state that is not usable. If it throws, the task does not start. */
  onLoss(problem: string): void;
  /** Lets other work run between the pieces of a large state. The clock must stand still meanwhile. */
  readonly slices?: { readonly isOver: boolean; rest(): Promise<void> };
}

/** The runners of one task's nodes, and the edges between them. */
export class TaskNodes {
  /** By name, in the graph's order. */
  readonly runners = new Map<string, NodeRunner>();
  readonly wanted: ReadonlyMap<string, FieldSet>;
  private readonly columns: ReadonlyMap<string, readonly string[]>;
  /** The outlets that lead to no node. */
  private readonly observers = new Set<Outlet>();
  /** For the nodes whose runners are, or were, borrowed. */
  private readonly shifts = new Map<string, CountShift>();

  constructor(
    readonly graph: Graph,
    readonly catalog: Catalog,
    readonly context: TaskContext,
  ) {
    this.wanted = wantedFields(graph, catalog);
    this.columns = wantedColumns(graph, catalog);
  }

  get(name: string): NodeRunner {
    return this.runners.get(name) as NodeRunner;
  }

  statistics(name: string, edges: number): NodeStatistics {
    const runner = this.get(name);
    return this.shifts.get(name)?.statistics(runner, edges) ?? runner.statistics(edges);
  }

  error(name: string, kind: ErrorKind): LatestError | undefined {
    const shift = this.shifts.get(name);
    return shift ? shift.error(this.get(name), kind) : this.get(name).errors[kind];
  }

  /** Throws if a node cannot start. Those made by then are in `runners`. */
  create(): void {
    for (const node of this.graph.nodes) this.add(node);
  }

  /** Children first, so that whatever a node sends as it begins finds them ready. */
  async begin(): Promise<void> {
    for (const runner of [...this.runners.values()].reverse()) {
      try {
        await runner.operator.begin?.();
      } catch (error) {
        throw startError(runner, error);
      }
    }
  }

  /** Gives the way to stop. */
  observe(name: string, receiver: Receiver): () => void {
    const outlet = { receiver, side: 0 };
    this.observers.add(outlet);
    this.get(name).outlets.add([outlet]);
    return () => {
      this.observers.delete(outlet);
      this.get(name).outlets.take((each) => each === outlet);
    };
  }

  /** Has another task's runner do a node's work, in place of its own. */
  borrow(node: GraphNode, runner: NodeRunner): void {
    const { name, parents } = node;
    const own = this.get(name);
    for (const parent of parents) this.get(parent).outlets.take(({ receiver }) => receiver === own);
    const errors = { latest: this.error(name, 'latest'), latestFault: this.error(name, 'latestFault') };
    this.shifts.set(name, new CountShift(this.statistics(name, 0), errors, runner));
    runner.errors.logNext();
    runner.outlets.add(own.outlets.take(() => true));
    own.state.release();
    this.runners.set(name, runner);
  }

  /** Gives each of these nodes, parents first, a new runner of the task's own. */
  renew(nodes: readonly GraphNode[], keepsState: boolean): void {
    const left = nodes.map(({ name }) => this.get(name));
    const staying = new Set<Receiver>([...this.runners.values()].filter((runner) => !left.includes(runner)));
    for (const node of nodes) {
      const old = this.get(node.name);
      for (const parent of node.parents) this.get(parent).outlets.take(({ receiver }) => receiver === old);
      const runner = this.add(node);
      runner.outlets.add(old.outlets.take((each) => staying.has(each.receiver) || this.observers.has(each)));
      runner.takeCountsFrom(old);
      if (keepsState) runner.state.copyFrom(old.state);
    }
  }

  snapshot(): Snapshot {
    const captured = [...this.runners].map(([name, runner]) => [name, runner.state.capture()] as const);
    return { head: headOf(this.context.host.clock.now(), this.runners.keys()), pieces: piecesOf(captured) };
  }

  async restore({ snapshot: { head, pieces }, onLoss, slices }: Restoration): Promise<void> {
    if (head.nodes.join() !== [...this.runners.keys()].join()) {
      onLoss('the saved state is that of another script');
      return;
    }
    for (const { node, part, value } of pieces) {
      try {
        this.get(node).state.restore(part, value);
      } catch (error) {
        const cause = error instanceof z.ZodError ? describeIssues(error) : messageOf(error);
        onLoss(`the saved state of ${node} is not usable: ${cause}`);
      }
      if (slices?.isOver) await slices.rest();
    }
    const gap = this.context.host.clock.now().since(head.savedAt);
    if (gap !== 0) for (const { operator } of this.runners.values()) operator.downtime?.(gap);
  }

  private add(node: GraphNode): NodeRunner {
    const runner = new NodeRunner(
      node,
      this.wanted.get(node.name) ?? 'all',
      this.columns.get(node.name) ?? [],
      this.context,
    );
    this.runners.set(node.name, runner);
    for (const [side, parent] of node.parents.entries())
      this.get(parent).outlets.add([{ receiver: runner, side }]);
    try {
      runner.operator = isDeclared(node)
        ? this.catalog.declaration(node.declaration).start(node.settings, runner)
        : { batch() {} };
    } catch (error) {
      throw startError(runner, error);
    }
    return runner;
  }
}

function* piecesOf(nodes: Iterable<readonly [string, readonly Iterable<unknown>[]]>): Generator<StatePiece> {
  for (const [node, parts] of nodes) {
    for (const [part, values] of parts.entries()) {
      for (const value of values) yield { node, part, value };
    }
  }
}

function startError(runner: NodeRunner, cause: unknown): Error {
  return new Error(`${runner.name} cannot start: ${messageOf(cause)}`, { cause });
}

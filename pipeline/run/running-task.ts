import { z } from 'zod';
import type { Catalog } from '../graph/catalog.js';
import { childrenByName, type Graph, type GraphNode, isDeclared } from '../graph/graph.js';
import { DEFAULT_LIMITS } from '../limits.js';
import type { Batch, Message } from '../model/batch.js';
import type { Duration } from '../model/duration.js';
import type { ErrorKind, LatestError } from './node-errors.js';
import type { NodeRunner, TaskContext } from './node-runner.js';
import type { Router, Subscription } from './router.js';
import { type SavedTask, type Snapshot, stateHead } from './saved-task.js';
import type { Host } from './services.js';
import type { SharedNodes } from './shared-nodes.js';
import { type NodeStatistics, RateMeter, type TaskStatistics } from './statistics.js';
import { TaskGroups } from './task-groups.js';
import { type Restoration, TaskNodes } from './task-nodes.js';

export interface TaskSetup {
  readonly id: string;
  readonly graph: Graph;
  readonly catalog: Catalog;
  readonly host: Host;
  readonly router: Router;
  /** Without it, the task has all its nodes to itself, and each gets every message. */
  readonly sharing: SharedNodes | undefined;
}

/** One task's nodes, wired together. */
export class RunningTask {
  readonly groups: TaskGroups;
  private readonly nodes: TaskNodes;
  private readonly runners: ReadonlyMap<string, NodeRunner>;
  /** The query nodes, in the script's order. */
  private queries: NodeRunner[] = [];
  private readonly context: TaskContext;
  private readonly throughput: RateMeter;
  private readonly subscription: Subscription;
  private stopping: Promise<void> | undefined;

  private constructor(private readonly setup: TaskSetup) {
    const { id, graph, host, catalog } = setup;
    const limits = { ...DEFAULT_LIMITS, ...catalog.limits };
    this.context = { id, dbrps: graph.dbrps, host, limits, published: new Map(), isPlain: !setup.sharing };
    this.nodes = new TaskNodes(graph, catalog, this.context);
    this.runners = this.nodes.runners;
    this.groups = new TaskGroups(graph, this.runners);
    this.subscription = { dbrps: graph.dbrps, entries: [], received: 0 };
    this.throughput = new RateMeter(setup.host.clock.now());
  }

  /** The task waits for `resume`. If it cannot start, nothing of it is left behind. */
  static async start(setup: TaskSetup, restoration?: Restoration): Promise<RunningTask> {
    const task = new RunningTask(setup);
    try {
      task.nodes.create();
      task.queries = setup.graph.nodes
        .filter((node) => task.isQuery(node))
        .map(({ name }) => task.runner(name));
      task.groups.expireAfter(task.context.limits.idleExpiry);
      if (restoration) await task.nodes.restore(restoration);
      await task.nodes.begin();
    } catch (error) {
      task.release();
      throw error;
    }
    return task;
  }

  get graph(): Graph {
    return this.setup.graph;
  }

  get outputPaths(): string[] {
    return [...this.context.published.keys()];
  }

  /** What an `httpOut` serves at `path`, or undefined if none does. */
  output(path: string): unknown {
    return this.context.published.get(path)?.();
  }

  /** Calls back with each point or batch that leaves a node. Gives the way to stop, which is not for the listener itself. */
  observe(nodeName: string, listener: (message: Message) => void): () => void {
    if (!this.runners.has(nodeName)) throw new Error(`task ${this.setup.id} has no node ${nodeName}`);
    const ignore = (): void => {};
    return this.nodes.observe(nodeName, {
      point: listener,
      batch: listener,
      barrier: ignore,
      deletion: ignore,
    });
  }

  get queryCount(): number {
    return this.queries.length;
  }

  /** For a host with `isReplay`: sends a batch as if query number `index`, counted from 0, had fetched it. */
  feed(index: number, batch: Batch): void {
    const query = this.queries[index];
    if (!query?.isReplay) throw new Error(`task ${this.setup.id} has no query ${index} that can be fed`);
    query.batch(batch, 0);
  }

  /** For each node that has had one, its latest error or, with `latestFault`, the latest that was not a point's. */
  errors(which: ErrorKind): Map<string, LatestError> {
    const entries = [...this.runners.keys()].map((name) => [name, this.nodes.error(name, which)] as const);
    return new Map(entries.filter((entry): entry is [string, LatestError] => entry[1] !== undefined));
  }

  statistics(): TaskStatistics {
    const throughput = this.sampleThroughput();
    const received = this.received();
    for (const { outlets } of this.runners.values()) outlets.settle();
    const children = childrenByName(this.graph);
    const nodes = new Map<string, NodeStatistics>();
    for (const node of this.graph.nodes) {
      const edges = children.get(node.name)?.filter((child) => !child.isObserver).length ?? 0;
      const own = this.nodes.statistics(node.name, edges);
      // The router calls the source's children itself, and only with the points that they may want.
      if (node.parents.length === 0) {
        const emitted = this.graph.type === 'stream' ? received * edges : received;
        nodes.set(node.name, { ...own, collected: received, sent: received, emitted });
      } else if (node.isObserver) nodes.set(node.name, { ...own, collected: 0 });
      else if (this.isQuery(node)) nodes.set(node.name, { ...own, collected: own.sent });
      else nodes.set(node.name, this.followsSource(node) ? { ...own, collected: received } : own);
    }
    return { throughput, nodes };
  }

  /** Call this every few seconds, or the throughput is the mean since the statistics were last read. */
  sampleThroughput(): number {
    this.setup.router.settle();
    return this.throughput.update(this.received(), this.setup.host.clock.now());
  }

  /** Takes no points, and fires no timers, until `resume`. */
  pause(): void {
    this.withdraw(true);
  }

  /** Like `pause`, for a task that is about to stop. That saves copying what it shares with others. */
  retire(): void {
    this.withdraw(false);
  }

  resume(): void {
    this.startClocks();
    if (this.graph.type !== 'stream') return;
    this.setup.sharing?.join(this.nodes);
    this.subscribe();
  }

  /** The state as it is now. What the task does afterwards does not show in it. */
  snapshot(): Snapshot {
    return this.nodes.snapshot();
  }

  save(): SavedTask {
    const { head, pieces } = this.snapshot();
    return { head: z.encode(stateHead, head), pieces: [...pieces] };
  }

  /** For a task that has had no point yet: goes on from the state of a copy whose outputs reached nobody. */
  async takeOverRehearsal(restoration: Restoration): Promise<void> {
    await this.nodes.restore(restoration);
    for (const { operator } of this.runners.values()) operator.rehearsed?.();
  }

  /** The host's clock has jumped by `gap` over a time in which no point could come. */
  skipDowntime(gap: Duration): void {
    for (const runner of this.runners.values()) {
      runner.clock.skip(gap);
      runner.operator.downtime?.(gap);
    }
  }

  /** Await this between slices of input that comes faster than life, so that no node's queue overflows. */
  async caughtUp(): Promise<void> {
    for (const { operator } of this.runners.values()) await operator.caughtUp?.();
  }

  /** Drops the groups in every node, and closes their alerts. */
  forgetGroups(keys: readonly string[]): void {
    if (this.stopping) return;
    if (this.setup.sharing?.leave(this.nodes, true)) this.subscribe();
    for (const key of keys) {
      const group = this.groups.find(key);
      if (group) this.groups.forget(group, 'an operator asked for it');
    }
  }

  /** For a shutdown: lets the outputs send what they have, and keeps the state. Then save it and `release`. */
  async suspend(): Promise<void> {
    for (const runner of this.runners.values()) {
      await runner.operator.suspend?.().catch((error) => runner.fail(error));
    }
  }

  /** Ends the task without another output. */
  release(): void {
    this.stopping ??= Promise.resolve();
    this.retire();
    for (const runner of this.runners.values()) {
      runner.clock.stop();
      runner.state.release();
      runner.operator.release?.();
    }
  }

  /** Takes no more points, and lets each node send what it holds and finish its I/O. */
  stop(): Promise<void> {
    this.stopping ??= this.finishNodes();
    return this.stopping;
  }

  private async finishNodes(): Promise<void> {
    this.retire();
    // Nodes bound their last I/O with timers.
    this.startClocks();
    for (const runner of this.runners.values()) {
      try {
        await runner.operator.finish?.();
      } catch (error) {
        runner.fail(error);
      }
      runner.clock.stop();
    }
    this.release();
  }

  private withdraw(keepsState: boolean): void {
    this.setup.router.remove(this.subscription);
    this.setup.sharing?.leave(this.nodes, keepsState);
    for (const { clock } of this.runners.values()) clock.pause();
  }

  private subscribe(): void {
    this.subscription.entries = this.graph.nodes
      .filter((node) => isDeclared(node) && this.followsSource(node))
      .map((node) => ({ receiver: this.runner(node.name), filter: this.runner(node.name).operator.filter }));
    this.setup.router.add(this.subscription);
  }

  private startClocks(): void {
    for (const { clock } of this.runners.values()) clock.start();
  }

  /** The points that were written to a stream task, or the batches that a batch task has fetched. */
  private received(): number {
    return this.queries.reduce((sum, query) => sum + query.outlets.sent, this.subscription.received);
  }

  private isQuery(node: GraphNode): boolean {
    return this.graph.type === 'batch' && this.followsSource(node) && isDeclared(node) && !node.isObserver;
  }

  private followsSource(node: GraphNode): boolean {
    return node.parents[0] === this.graph.nodes[0]?.name;
  }

  private runner(name: string): NodeRunner {
    return this.nodes.get(name);
  }
}

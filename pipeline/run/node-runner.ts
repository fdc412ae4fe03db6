import type { z } from 'zod';
import type { Clock } from '../clock.js';
import type { Dbrp, EdgeType, GraphNode, HandlerCall } from '../graph/graph.js';
import { CompiledLambda } from '../lambda/compile.js';
import type { Lambda } from '../lambda/values.js';
import type { Limits } from '../limits.js';
import { type Barrier, Batch, type Message } from '../model/batch.js';
import type { FieldSet } from '../model/field-set.js';
import type { Point } from '../model/point.js';
import { Group, type Series } from '../model/series.js';
import { deliverBarrier, deliverBatch } from './deliver.js';
import type { GroupTable } from './group-table.js';
import { NodeClock } from './node-clock.js';
import { NodeErrors } from './node-errors.js';
import { GroupedLambda } from './node-lambda.js';
import { NodeState } from './node-state.js';
import { NodeTimer, TIMING_PERIOD } from './node-timer.js';
import type {
  Calm,
  Counter,
  GroupOperator,
  NodeContext,
  NodeLambda,
  Operator,
  Results,
  Saves,
} from './operator.js';
import { Outlets, type Receiver } from './outlets.js';
import type { Host, LogFields, LogLevel, Services } from './services.js';
import type { NodeStatistics } from './statistics.js';

export interface TaskContext {
  readonly id: string;
  readonly dbrps: readonly Dbrp[];
  readonly host: Host;
  readonly limits: Required<Limits>;
  readonly published: Map<string, () => unknown>;
  readonly isPlain: boolean;
}

/** Runs one node of one task: feeds its operator, contains its errors and calls its children. */
export class NodeRunner implements NodeContext, Receiver {
  readonly name: string;
  readonly taskId: string;
  readonly input: EdgeType;
  readonly parentNames: readonly string[];
  readonly handlers: readonly HandlerCall[];
  readonly clock: NodeClock;
  readonly state = new NodeState();
  /** Those that it works for. It is more than one while tasks share it. */
  readonly taskIds: string[];
  readonly outlets: Outlets;
  operator: Operator = {};

  readonly errors: NodeErrors;
  private readonly timer: NodeTimer;
  private readonly counters = new Map<string, Counter>();
  private collected = 0;
  private untilTimed = 0;
  private hasLambdaState = false;
  /** That of the message in hand, if a lambda needs to know. */
  private series: Series | undefined = undefined;
  /** Takes what is emitted while a batch is handled point by point. */
  private gathered: Point[] | undefined = undefined;

  constructor(
    node: GraphNode,
    readonly wanted: FieldSet,
    readonly wantedColumns: readonly string[],
    private readonly task: TaskContext,
  ) {
    this.name = node.name;
    this.taskId = task.id;
    this.taskIds = [task.id];
    this.input = node.input;
    this.parentNames = node.parents;
    this.handlers = node.handlers;
    this.clock = new NodeClock(task.host.clock, (error) => this.fail(error));
    const logError = (fields: LogFields): void => this.log('error', 'node error', fields);
    this.errors = new NodeErrors(task.host.clock, node.quiet ? undefined : logError);
    this.outlets = new Outlets(this.clock, task.isPlain);
    this.timer = new NodeTimer(task.host.stopwatch);
  }

  get dbrps(): readonly Dbrp[] {
    return this.task.dbrps;
  }

  get uptime(): Clock {
    return this.clock.uptime;
  }

  get isRecovering(): boolean {
    return this.task.host.isRecovering?.() ?? false;
  }

  get isUnused(): boolean {
    return this.collected === 0;
  }

  get isPlain(): boolean {
    return this.task.isPlain;
  }

  get isReplay(): boolean {
    return this.task.host.isReplay ?? false;
  }

  get calm(): Calm | undefined {
    return this.operator.calm;
  }

  get keepsNoBatch(): boolean | undefined {
    return this.operator.keepsNoBatch;
  }

  get mayKeepBatches(): boolean {
    return this.outlets.mayKeepBatches;
  }

  countSpared(points: number): void {
    this.collected += points;
    this.untilTimed -= points;
  }

  point(point: Point, side: number): void {
    this.collected++;
    if (this.hasLambdaState) this.series = point.series;
    try {
      if (this.untilTimed-- > 0) this.operator.point?.(point, side);
      else this.timed(point, side);
    } catch (error) {
      this.fail(error);
    }
  }

  batch(batch: Batch, side: number): void {
    this.collected++;
    if (this.hasLambdaState) this.series = batch.series;
    try {
      if (this.untilTimed-- > 0) deliverBatch(this.operator, batch, side, this);
      else this.timed(batch, side);
    } catch (error) {
      this.fail(error);
    }
  }

  barrier(barrier: Barrier, side: number): void {
    try {
      deliverBarrier(this.operator, barrier, side, this);
    } catch (error) {
      this.fail(error);
    }
  }

  deletion(group: Group, side: number): void {
    try {
      if (this.operator.deletion) this.operator.deletion(group, side);
      else this.emitDeletion(group);
    } catch (error) {
      this.fail(error);
    }
  }

  /** Unlike a deletion, it is not passed on: the task tells each node. */
  forget(group: Group, reason: string): void {
    try {
      this.operator.forget?.(group, reason);
    } catch (error) {
      this.fail(error);
    }
    this.state.forget(group);
  }

  emit(point: Point): void {
    if (this.gathered) this.gathered.push(point.retain());
    else if (this.timer.isRunning) this.sendUntimed(point);
    else this.outlets.point(point);
  }

  emitBatch(batch: Batch): void {
    if (this.timer.isRunning) this.sendUntimed(batch);
    else this.outlets.batch(batch);
  }

  send(message: Message): void {
    if (message instanceof Batch) this.emitBatch(message);
    else this.emit(message);
  }

  emitBarrier(barrier: Barrier): void {
    this.outlets.barrier(barrier);
  }

  emitDeletion(group: Group): void {
    this.state.forget(group);
    this.outlets.deletion(group);
  }

  resultsIn(field: string): Results {
    this.outlets.result = field;
    return this.outlets;
  }

  mapPoints(batch: Batch, handle: (point: Point) => void): Point[] {
    const { points } = batch;
    const gathered: Point[] = [];
    this.gathered = gathered;
    for (const point of points) {
      try {
        handle(point);
      } catch (error) {
        this.fail(error);
      }
    }
    this.gathered = undefined;
    return gathered;
  }

  fail(error: unknown): void {
    this.errors.add(error);
  }

  log(level: LogLevel, message: string, fields?: LogFields): void {
    for (const task of this.taskIds) this.task.host.log(level, message, { task, node: this.name, ...fields });
  }

  counter(name: string): Counter {
    const counter = this.counters.get(name) ?? { value: 0 };
    this.counters.set(name, counter);
    return counter;
  }

  compile(lambda: Lambda): NodeLambda {
    const compiled = new CompiledLambda(lambda, this.clock);
    this.hasLambdaState ||= compiled.isStateful;
    return compiled.isStateful
      ? new GroupedLambda(compiled, this, () => this.series?.group ?? Group.ALL)
      : compiled;
  }

  service<Name extends keyof Services>(name: Name): NonNullable<Services[Name]> {
    const service = this.task.host.services[name];
    if (!service) throw new Error(`the ${name} service is not available here`);
    return service;
  }

  perGroup<State, Each extends GroupOperator & Saves<State>>(
    schema: z.ZodType<State>,
    create: (group: Group) => Each,
  ): GroupTable<Each> {
    return this.state.addTable(this, schema, create);
  }

  keep<State>(schema: z.ZodType<State>, holder: Saves<State>): void {
    this.state.keep(schema, holder);
  }

  get limits(): Required<Limits> {
    return this.task.limits;
  }

  publish(path: string, read: () => unknown): void {
    if (this.task.published.has(path)) throw new Error(`another node already serves the path '${path}'`);
    this.task.published.set(path, read);
  }

  /** For a runner that takes the place of another of the same node. */
  takeCountsFrom(other: NodeRunner): void {
    this.collected = other.collected;
    this.outlets.sent = other.outlets.sent;
    for (const [name, { value }] of other.counters) this.counter(name).value = value;
    const { count, latest, latestFault } = other.errors;
    Object.assign(this.errors, { count, latest, latestFault });
  }

  statistics(edges: number): NodeStatistics {
    const counters = new Map([...this.counters].map(([name, { value }]) => [name, value]));
    counters.set('errors', this.errors.count).set('working_cardinality', this.state.groupCount);
    const { collected } = this;
    const { sent } = this.outlets;
    return {
      collected,
      sent,
      emitted: sent * edges,
      averageNanos: Math.round(this.timer.averageNanos),
      counters,
    };
  }

  // The closures of the timed path live in methods of their own: one in `point` or `emit` would
  // make V8 allocate a context on every call.

  private timed(message: Message, side: number): void {
    this.untilTimed = TIMING_PERIOD - 1;
    this.timer.sample(() => {
      if (message instanceof Batch) deliverBatch(this.operator, message, side, this);
      else this.operator.point?.(message, side);
    });
  }

  private sendUntimed(message: Message): void {
    this.timer.exclude(() =>
      message instanceof Batch ? this.outlets.batch(message) : this.outlets.point(message),
    );
  }
}

// The contract between a node and the executor.

import type { z } from 'zod';
import type { Clock } from '../clock.js';
import type { Dbrp, EdgeType, HandlerCall } from '../graph/graph.js';
import type { Threshold } from '../lambda/thresholds.js';
import type { Lambda, Scalar } from '../lambda/values.js';
import type { Limits } from '../limits.js';
import type { Barrier, Batch, Message } from '../model/batch.js';
import type { Duration } from '../model/duration.js';
import type { FieldSet } from '../model/field-set.js';
import type { Point } from '../model/point.js';
import type { NumberRange } from '../model/rows.js';
import type { Group, Series } from '../model/series.js';
import type { GroupTable } from './group-table.js';
import type { RestingGroups } from './resting-groups.js';
import type { LogFields, LogLevel, Services } from './services.js';

/**
 * Handles the messages of one group, or of a whole node. `side` is the position of the parent that sent it.
 * Throwing drops that message and counts an error.
 */
export interface GroupOperator {
  point?(point: Point, side: number): void;
  /** Without this, the batch's points go to `point`, and what that emits leaves as a batch. */
  batch?(batch: Batch, side: number): void;
  /** Comes before a batch's points go to `point`. */
  beginBatch?(): void;
  /** Without this, barriers are passed on. */
  barrier?(barrier: Barrier, side: number): void;
  /** The task is stopping: the last chance to send what is held. */
  finish?(): void;
  /** The group is deleted or the task has stopped: let go of timers and the like. */
  release?(): void;
}

/** A node at work. */
export interface Operator extends Omit<GroupOperator, 'finish'> {
  /** Comes once every node has started and is restored, and before any message. Throwing stops the start. */
  begin?(): void | Promise<void>;
  /** Without this, the executor drops the group's operators and passes the deletion on, as `emitDeletion` does. */
  deletion?(group: Group, side: number): void;
  /** The whole task is about to drop the group. `reason` ends a sentence for users. Nothing may be emitted. */
  forget?(group: Group, reason: string): void;
  /** The task is stopping. The node's children wait for the promise. */
  finish?(): void | Promise<void>;
  /** The server is shutting down. Sends what waits to go out, but keeps its state, which is saved next. No timer of the node's clock fires meanwhile. */
  suspend?(): Promise<void>;
  /** For input that comes faster than life: resolves once what waits for I/O is done, or after a short time in which none of it was. */
  caughtUp?(): Promise<void> | undefined;
  /** The server took no points for this long, so the silence says nothing of their senders. */
  downtime?(gap: Duration): void;
  /** Its state is that of a rehearsal: what it remembers having sent, nobody got. */
  rehearsed?(): void;
  /** For a child of the source: tells the router which points it need not bring. */
  readonly filter?: SeriesFilter;
  /** For a node with one parent: tells it which points it need not bring. */
  readonly calm?: Calm | undefined;
  /** It is done with a batch's rows when `batch` returns, and passes them to nobody. */
  readonly keepsNoBatch?: boolean;
}

/** A point of a resting group whose numbers cross none of the thresholds would change nothing in the node. */
export interface Calm {
  readonly thresholds: readonly Threshold[];
  readonly resting: RestingGroups;
  /** Such a point is next. True if its group rests, as a new one mostly does from the start. */
  welcome(series: Series): boolean;
}

/** For a node that computes one field. */
export interface Results {
  /** True if nobody needs the point of this series with this value. It then counts as emitted, and must not be. */
  skip(series: Series, type: string, value: unknown): boolean;
  /** A result that lies between two numbers of this range, but for rounding, need not even be worked out. */
  readonly safeInputs: NumberRange | undefined;
  /** Like `skip`, for such a result. */
  skipSafe(series: Series): boolean;
}

export interface SeriesFilter {
  readonly measurement: string | undefined;
  /** Asked once for each series. */
  admits(series: Series): Admitted;
}

/** Which points of a series could pass. For `all`, the router brings them with `ADMITTED` as their side. */
export type Admitted = 'none' | 'some' | 'all';
export const ADMITTED = -1;

/** Something with state. The executor encodes and checks it with a schema made of `saved` parts. */
export interface Saves<State> {
  /** Plain objects and arrays in it are copied at once. All else must be immutable, as it is encoded later. */
  save(): State;
  /** For one that may hold very many points: states of so many points each, which `restore` adds up. */
  saveInParts?(points: number): State[];
  readonly heldPoints?: number;
  /** For the estimate of memory, where they are not the usual: the size of a held point, and that without any. */
  readonly bytesPerPoint?: number;
  readonly ownBytes?: number;
  restore(state: State): void;
}

/** A lambda whose state, if it has any, is that of the group of the message in hand. */
export interface NodeLambda {
  test(point: Point): boolean;
  evaluate(point: Point): Scalar;
}

export interface Counter {
  value: number;
}

/** What the executor offers a node. */
export interface NodeContext {
  /** Such as `window2`. */
  readonly name: string;
  readonly taskId: string;
  /** The task's. None means all. */
  readonly dbrps: readonly Dbrp[];
  readonly isReplay: boolean;
  /** The task takes no shortcuts, so that tests can compare with one that does. */
  readonly isPlain: boolean;
  readonly limits: Required<Limits>;
  /** The points and the clock are those of a run that crashed. `downtime` is called once they are up to date. */
  readonly isRecovering: boolean;
  readonly input: EdgeType;
  readonly parentNames: readonly string[];
  readonly handlers: readonly HandlerCall[];
  /** The fields that the nodes below read. Others may be left out of the output. */
  readonly wanted: FieldSet;
  /** Those that its children read as columns. It is only a hint. */
  readonly wantedColumns: readonly string[];
  /** While it is false, a batch's rows need only last until `emitBatch` returns. */
  readonly mayKeepBatches: boolean;
  /** Its timers run from when all nodes have begun until this one has finished. What they throw is counted. */
  readonly clock: Clock;
  /** For waits: like `clock`, but it stands still while the server is down. Its times mean nothing outside the node. */
  readonly uptime: Clock;

  emit(point: Point): void;
  emitBatch(batch: Batch): void;
  /** Emits a point or a batch. */
  send(message: Message): void;
  emitBarrier(barrier: Barrier): void;
  /** Forgets the group here and in all nodes below. */
  emitDeletion(group: Group): void;
  /** Names the field that the node computes, which may save it making the points. */
  resultsIn(field: string): Results;
  /** Calls `handle` for each point, counting those that fail, and gives the points that it emitted. */
  mapPoints(batch: Batch, handle: (point: Point) => void): Point[];

  /** Counts an error and, unless the node is quiet, logs it. */
  fail(error: unknown): void;
  log(level: LogLevel, message: string, fields?: LogFields): void;
  /** A number in the node's statistics. */
  counter(name: string): Counter;
  compile(lambda: Lambda): NodeLambda;
  /** Throws if the host offers no such service. */
  service<Name extends keyof Services>(name: Name): NonNullable<Services[Name]>;

  /** One operator for each group. The executor creates, counts, deletes and saves them. */
  perGroup<State, Each extends GroupOperator & Saves<State>>(
    schema: z.ZodType<State>,
    create: (group: Group) => Each,
  ): GroupTable<Each>;
  /** Has state that belongs to no group saved with the task. */
  keep<State>(schema: z.ZodType<State>, holder: Saves<State>): void;
  /** Serves what `read` gives as JSON under the task's path. */
  publish(path: string, read: () => unknown): void;
}

import type { LambdaEnvironment } from '../lambda/compile.js';
import type { Barrier, Batch } from '../model/batch.js';
import { isNumeric } from '../model/layout.js';
import type { Point } from '../model/point.js';
import type { NumberRange } from '../model/rows.js';
import type { Group, Series } from '../model/series.js';
import { CalmCheck, type CalmReceiver } from './calm-check.js';
import type { Calm, Results } from './operator.js';

/** Where a node's messages go. */
export interface Receiver {
  point(point: Point, side: number): void;
  batch(batch: Batch, side: number): void;
  barrier(barrier: Barrier, side: number): void;
  deletion(group: Group, side: number): void;
  /** These two are as an operator's. */
  readonly calm?: Calm | undefined;
  readonly keepsNoBatch?: boolean | undefined;
}

export interface Outlet {
  readonly receiver: Receiver;
  readonly side: number;
}

/** The edges that leave one node. It spares the receivers the points that they would only count. */
export class Outlets implements Results {
  /** The messages that have left. */
  sent = 0;
  /** The field that the node computes, if it has named one. */
  result: string | undefined = undefined;
  private all: Outlet[] = [];
  private check: CalmCheck | undefined = undefined;
  /** Those that the check does not speak for. */
  private unchecked: readonly Outlet[] = [];
  /** The check, if it speaks for all. */
  private wholeCheck: CalmCheck | undefined = undefined;
  private isNothingKept = false;
  private isPlanned = false;

  /** If `isPlain`, every receiver gets every message. */
  constructor(
    private readonly environment: LambdaEnvironment,
    private readonly isPlain: boolean,
  ) {}

  get mayKeepBatches(): boolean {
    return !this.isNothingKept;
  }

  add(outlets: readonly Outlet[]): void {
    this.dropPlan();
    this.all.push(...outlets);
  }

  /** Removes the outlets that pass the test, and gives them. */
  take(test: (outlet: Outlet) => boolean): Outlet[] {
    this.dropPlan();
    const taken = this.all.filter(test);
    this.all = this.all.filter((outlet) => !test(outlet));
    return taken;
  }

  /** Brings the receivers' counts up to date. */
  settle(): void {
    this.check?.settle();
  }

  skip(series: Series, type: string, value: unknown): boolean {
    const check = this.wholeCheck;
    if (!check || typeof value !== 'number' || !isNumeric(type)) return false;
    if (!check.sparesResult(series, value)) return false;
    this.sent++;
    return true;
  }

  get safeInputs(): NumberRange | undefined {
    return this.wholeCheck?.innerRange;
  }

  skipSafe(series: Series): boolean {
    if (!this.wholeCheck?.sparesSafeResult(series)) return false;
    this.sent++;
    return true;
  }

  point(point: Point): void {
    if (!this.isPlanned) this.plan();
    this.sent++;
    const { check } = this;
    if (check?.spares(point)) {
      for (const { receiver, side } of this.unchecked) receiver.point(point, side);
      return;
    }
    check?.settle();
    for (const { receiver, side } of this.all) receiver.point(point, side);
    check?.learn(point.series.group);
  }

  batch(batch: Batch): void {
    if (!this.isPlanned) this.plan();
    this.sent++;
    for (const { receiver, side } of this.all) receiver.batch(batch, side);
  }

  barrier(barrier: Barrier): void {
    for (const { receiver, side } of this.all) receiver.barrier(barrier, side);
  }

  deletion(group: Group): void {
    for (const { receiver, side } of this.all) receiver.deletion(group, side);
  }

  /** It waits for a message, as many tasks may join first. */
  private plan(): void {
    this.isPlanned = true;
    if (this.isPlain) return;
    const receivers = this.all.map(({ receiver }) => receiver);
    const calm = receivers.filter(isCalm);
    const isWhole = calm.length === receivers.length;
    this.check = calm.length > 0 ? new CalmCheck(calm, isWhole, this.result, this.environment) : undefined;
    this.unchecked = this.all.filter(({ receiver }) => !isCalm(receiver));
    this.wholeCheck = isWhole ? this.check : undefined;
    this.isNothingKept = receivers.every(({ keepsNoBatch }) => keepsNoBatch);
  }

  private dropPlan(): void {
    this.check?.close();
    this.check = undefined;
    this.wholeCheck = undefined;
    this.unchecked = [];
    this.isNothingKept = false;
    this.isPlanned = false;
  }
}

function isCalm(receiver: Receiver): receiver is Receiver & CalmReceiver {
  return receiver.calm !== undefined;
}

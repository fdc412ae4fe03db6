// One check for all the children of a node that act only when a threshold is crossed.
import { CompiledLambda, type LambdaEnvironment } from '../lambda/compile.js';
import { SafeRange, type Threshold } from '../lambda/thresholds.js';
import type { Names } from '../model/names.js';
import type { Point } from '../model/point.js';
import type { Group, Series } from '../model/series.js';
import type { Expression } from '../tick/syntax.js';
import { keyOf } from './key-of.js';
import { TIMING_PERIOD } from './node-timer.js';
import type { Calm } from './operator.js';
import { RestingGroups } from './resting-groups.js';

export interface CalmReceiver {
  readonly calm: Calm;
  /** Has points that it was spared counted as received. */
  countSpared(points: number): void;
}

/** Something that thresholds are set on, and the values that cross none of them. */
interface Watch {
  readonly subject: Expression;
  readonly lambda: CompiledLambda;
  readonly range: SafeRange;
}

/** Tells when a point would change nothing in any of some receivers. It evaluates each subject once. */
export class CalmCheck {
  /** A result that lies among numbers of this range crosses no threshold. */
  readonly innerRange: SafeRange | undefined;
  /** Those that rest in all receivers. */
  private readonly resting: RestingGroups;
  private readonly calms: readonly Calm[];
  private readonly watches: readonly Watch[];
  /** That of the result, if nothing else is watched. */
  private readonly resultRange: SafeRange | undefined;
  /** Tag keys that are known not to hide the result. */
  private harmlessKeys: Names | undefined = undefined;
  private spared = 0;

  /** `result` is the field that the parent computes, if any. `isWhole` says that it has no other children. */
  constructor(
    private readonly receivers: readonly CalmReceiver[],
    private readonly isWhole: boolean,
    private readonly result: string | undefined,
    environment: LambdaEnvironment,
  ) {
    const calms = receivers.map(({ calm }) => calm);
    const [first, second] = calms;
    this.calms = calms;
    this.resting = first && !second ? first.resting : new RestingGroups();
    if (second) for (const { resting } of calms) resting.follower = this.resting;
    this.watches = watchesOf(
      calms.flatMap(({ thresholds }) => thresholds),
      environment,
    );
    const [only, other] = this.watches;
    this.resultRange = only && !other && isField(only.subject, result) ? only.range : undefined;
    this.innerRange = this.resultRange?.inner();
  }

  /** If so, the point counts as received by all. */
  spares(point: Point): boolean {
    for (const { lambda, range } of this.watches) {
      if (!range.has(lambda.measure(point))) return false;
    }
    return this.spare(point.series);
  }

  /** The same for a point that is not made yet, of which only the series and the result are known. */
  sparesResult(series: Series, value: number): boolean {
    return this.resultRange?.has(value) === true && this.sparesSafeResult(series);
  }

  /** The same for a result that is known to cross no threshold. */
  sparesSafeResult(series: Series): boolean {
    const keys = series.tagKeys;
    if (keys !== this.harmlessKeys) {
      if (keys.has(this.result as string)) return false;
      this.harmlessKeys = keys;
    }
    return this.spare(series);
  }

  /** The receivers have had a point of this group. */
  learn({ serial }: Group): void {
    if (this.resting.has(serial)) return;
    let among = 0;
    for (const { resting } of this.calms) {
      if (!resting.has(serial)) return;
      among = resting.among;
    }
    this.resting.add(serial, among);
  }

  /** Brings the receivers' counts up to date. */
  settle(): void {
    if (this.spared === 0) return;
    for (const receiver of this.receivers) receiver.countSpared(this.spared);
    this.spared = 0;
  }

  close(): void {
    this.settle();
    for (const { resting } of this.calms) resting.follower = undefined;
  }

  /** Now and then a point is let through, so that the receivers are still timed. */
  private spare(series: Series): boolean {
    if (this.spared === TIMING_PERIOD - 1) return false;
    if (!this.resting.has(series.group.serial) && !this.welcome(series)) return false;
    this.spared++;
    return true;
  }

  /** Another child could raise an event for this point first, and so change what the topics say of a new group. */
  private welcome(series: Series): boolean {
    if (!this.isWhole) return false;
    for (const { welcome } of this.calms) if (!welcome(series)) return false;
    this.learn(series.group);
    return true;
  }
}

function watchesOf(thresholds: readonly Threshold[], environment: LambdaEnvironment): Watch[] {
  const watches = new Map<string, Watch>();
  for (const threshold of thresholds) {
    const { subject } = threshold;
    const key = keyOf(subject, 'at');
    const known = watches.get(key);
    watches.set(key, {
      subject,
      lambda: known?.lambda ?? new CompiledLambda({ body: subject }, environment),
      range: (known?.range ?? SafeRange.WIDEST).without(threshold),
    });
  }
  return [...watches.values()];
}

function isField(subject: Expression, name: string | undefined): boolean {
  return subject.kind === 'reference' && subject.name === name && name !== 'time';
}

// The pieces that a lambda is compiled into, for points of one layout and one set of tag keys.
import { Fields } from '../model/fields.js';
import { Point } from '../model/point.js';
import { Series } from '../model/series.js';
import { Time } from '../model/time.js';
import { LambdaError } from './lambda-error.js';
import type { Value, ValueType } from './values.js';

/** What a lambda remembers for one group: finite numbers, with a region for each stateful call. */
export type LambdaState = number[];

export const NO_STATE: LambdaState = [];

export type Run<Result = Value> = (point: Point, state: LambdaState) => Result;

export interface Operand<Result = Value> {
  readonly type: ValueType;
  readonly run: Run<Result>;
  /** The value, if it is the same for every point. */
  readonly constant: Result | undefined;
  /** If it only reads a field: where. What uses it can then read that itself. */
  readonly slot?: number | undefined;
  /** Whether the series alone decides the outcome. */
  readonly followsSeries: boolean;
  /** Whether running it is slower than looking its value up. */
  readonly isCostly: boolean;
}

/** An operand, or the reason why no point of this layout has a value for it. */
export type Outcome = Operand | LambdaError;

export const EMPTY_POINT = new Point(new Series({ name: '' }), Time.EPOCH, Fields.NONE);

export function constantOperand(type: ValueType, value: Value): Operand {
  return { type, run: () => value, constant: value, followsSeries: true, isCostly: false };
}

/** Stands in for a value of `type`, and fails only if evaluation reaches it. */
export function failingOperand(type: ValueType, error: LambdaError): Operand {
  const run = (): never => {
    throw error;
  };
  return { type, run, constant: undefined, followsSeries: true, isCostly: false };
}

/** Works out an operation on constants once. */
export function fold(type: ValueType, run: Run): Operand {
  try {
    return constantOperand(type, run(EMPTY_POINT, []));
  } catch (error) {
    if (error instanceof LambdaError) return failingOperand(type, error);
    throw error;
  }
}

/** Runs a costly operand once for each series, if the series decides it. */
export function cachedPerSeries(operand: Operand): Operand {
  if (!operand.followsSeries || !operand.isCostly) return operand;
  const compute = operand.run;
  const values = new WeakMap<Series, Value>();
  const run: Run = (point, state) => {
    let value = values.get(point.series);
    if (value === undefined) {
      value = compute(point, state);
      values.set(point.series, value);
    }
    return value;
  };
  return { ...operand, run, isCostly: false };
}

/** Turns an operand's value into a working form, such as a compiled regex; only once if it is constant. */
export function prepared<Input, Output>(
  { run, constant }: Operand<Input>,
  prepare: (value: Input) => Output,
): Run<Output> {
  if (constant === undefined) return (point, state) => prepare(run(point, state));
  const output = prepare(constant);
  return () => output;
}

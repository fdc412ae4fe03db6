import { memoize } from '../memo.js';
import { isNumeric, type Layout } from '../model/layout.js';
import type { Names } from '../model/names.js';
import type { Point } from '../model/point.js';
import type { Expression, Reference } from '../tick/syntax.js';
import { typesOf } from './check.js';
import { isPure } from './functions/define.js';
import { LambdaError } from './lambda-error.js';
import { failingOperand, type LambdaState, NO_STATE, type Outcome, type Run } from './operand.js';
import { describeOperand, functionOf, partsOf } from './operation.js';
import { findAmbiguity, type PointShape } from './references.js';
import type { LambdaEnvironment } from './signature.js';
import { specialize } from './specialize.js';
import type { Lambda, Scalar, Value, ValueType } from './values.js';

export type { LambdaEnvironment, LambdaState };

/** A lambda for points of one layout and one set of tag keys. */
export interface BoundLambda {
  /** The type of what `run` gives. If `run` fails for all such points, it is one of the lambda's possible types. */
  readonly type: ValueType;
  /** Throws a `PointError` if the point has no result. */
  run(point: Point, state: LambdaState): Value;
}

interface Specialization extends BoundLambda {
  readonly test: Run<boolean>;
  /** It gives an int or a float, unless it fails for this one point. */
  readonly isNumber: boolean;
}

/** A lambda ready to run. It holds no state of any group, so one serves them all. */
export class CompiledLambda {
  /** The fields and tags that it reads, without "time". */
  readonly references: readonly string[];
  readonly isStateful: boolean;
  private readonly body: Expression;
  private readonly namedReferences: readonly Reference[];
  private readonly stateSize: number;
  private readonly readsOnlyReferences: boolean;
  private last: Specialization | undefined = undefined;
  /** Those of `last`. With many tasks, each further object that a point must fetch shows. */
  private lastLayout: Layout | undefined = undefined;
  private lastTagKeys: Names | undefined = undefined;
  private lastTest: Run<boolean> = () => false;
  private readonly specializations = memoize((layout: Layout) =>
    memoize((tagKeys: Names) => this.specialize({ layout, tagKeys })),
  );

  constructor(
    lambda: Lambda,
    private readonly environment: LambdaEnvironment,
  ) {
    const parts = partsOf(lambda.body);
    const references = parts.filter((part) => part.kind === 'reference');
    const functions = parts.filter((part) => part.kind === 'call').map(functionOf);
    this.body = lambda.body;
    this.namedReferences = references.filter(({ name }) => name !== 'time');
    this.references = [...new Set(this.namedReferences.map(({ name }) => name))];
    this.stateSize = functions.reduce((sum, { stateSize = 0 }) => sum + stateSize, 0);
    this.isStateful = this.stateSize > 0;
    this.readsOnlyReferences = functions.every(isPure) && references.length === this.namedReferences.length;
  }

  /** Whether points with these keys and the same tags all get the same result, whatever their time and other fields. */
  dependsOnTagsAlone(tagKeys: Names): boolean {
    return this.readsOnlyReferences && this.references.every((name) => tagKeys.has(name));
  }

  newState(): LambdaState {
    return new Array<number>(this.stateSize).fill(0);
  }

  bind(point: Point): BoundLambda {
    return this.specializationFor(point);
  }

  /** Throws a `PointError` unless the result is a bool. */
  test(point: Point, state: LambdaState = NO_STATE): boolean {
    this.prepareFor(point);
    return this.lastTest(point, state);
  }

  evaluate(point: Point, state: LambdaState = NO_STATE): Scalar {
    const bound = this.specializationFor(point);
    return { type: bound.type, value: bound.run(point, state) } as Scalar;
  }

  /** For one without state: its int or float. NaN if it gives something else, or fails. */
  measure(point: Point): number {
    const { isNumber, run } = this.specializationFor(point);
    try {
      const value = isNumber ? run(point, NO_STATE) : undefined;
      return typeof value === 'number' ? value : Number.NaN;
    } catch {
      return Number.NaN;
    }
  }

  private specializationFor(point: Point): Specialization {
    this.prepareFor(point);
    return this.last as Specialization;
  }

  private prepareFor(point: Point): void {
    const { layout } = point.fields;
    const { tagKeys } = point.series;
    if (this.lastLayout === layout && this.lastTagKeys === tagKeys) return;
    this.last = this.specializations(layout)(tagKeys);
    this.lastLayout = layout;
    this.lastTagKeys = tagKeys;
    this.lastTest = this.last.test;
  }

  private specialize(shape: PointShape): Specialization {
    const outcome =
      findAmbiguity(this.namedReferences, shape) ?? specialize(this.body, shape, this.environment);
    const { type, run } =
      outcome instanceof LambdaError ? failingOperand(typesOf(this.body)[0] ?? 'bool', outcome) : outcome;
    const isNumber = !(outcome instanceof LambdaError) && isNumeric(type);
    return { type, run, isNumber, test: this.asCondition(outcome) };
  }

  private asCondition(outcome: Outcome): Run<boolean> {
    if (outcome instanceof LambdaError) return failingOperand('bool', outcome).run as Run<boolean>;
    if (outcome.type === 'bool') return outcome.run as Run<boolean>;
    const found = describeOperand(this.body, [outcome.type]);
    return this.asCondition(new LambdaError(`a condition must be a bool, not ${found}`, this.body.at));
  }
}

// Compiles an expression to closures for one shape of point, in which every type and slot is known.
import type { Binary, Call, Expression } from '../tick/syntax.js';
import { notAValue } from './check.js';
import { isPure } from './functions/define.js';
import { LambdaError } from './lambda-error.js';
import {
  cachedPerSeries,
  constantOperand,
  failingOperand,
  fold,
  type Operand,
  type Outcome,
} from './operand.js';
import { explainMismatch, functionOf, type Operation, overloadsOf } from './operation.js';
import { type PointShape, readReference } from './references.js';
import { findSignature, type LambdaEnvironment } from './signature.js';

export function specialize(body: Expression, shape: PointShape, environment: LambdaEnvironment): Outcome {
  const outcome = new Specializer(shape, environment).compile(body);
  return outcome instanceof LambdaError ? outcome : cachedPerSeries(outcome);
}

/** It visits every call, even on a side that is never run, so that all shapes lay out the state alike. */
class Specializer {
  private stateSize = 0;

  constructor(
    private readonly shape: PointShape,
    private readonly environment: LambdaEnvironment,
  ) {}

  compile(expression: Expression): Outcome {
    switch (expression.kind) {
      case 'reference':
        return readReference(expression, this.shape);
      case 'unary':
        return this.link(expression, [this.compile(expression.operand)]);
      case 'binary':
        return this.binary(expression, this.compile(expression.left), this.compile(expression.right));
      case 'call':
        return this.call(expression, expression.args.map(this.compile, this));
      default:
        if (!('value' in expression)) throw notAValue(expression);
        return constantOperand(expression.kind, expression.value);
    }
  }

  private binary(binary: Binary, left: Outcome, right: Outcome): Outcome {
    const isLogical = binary.operator === 'AND' || binary.operator === 'OR';
    if (!isLogical || left instanceof LambdaError || left.type !== 'bool')
      return this.link(binary, [left, right]);
    const skippable = asRightSide(binary, right);
    if (left.constant === undefined) return this.link(binary, [left, skippable]);
    return left.constant === (binary.operator === 'OR') ? left : skippable;
  }

  private call(call: Call, args: readonly Outcome[]): Outcome {
    const row = functionOf(call);
    const link = (outcomes: readonly Outcome[]): Outcome => this.link(call, outcomes);
    const outcome = row.specialize ? row.specialize(args, link) : link(args);
    this.stateSize += row.stateSize ?? 0;
    return outcome;
  }

  /** An operation that cannot succeed fails without running its operands, so it leaves the state as it is. */
  private link(operation: Operation, outcomes: readonly Outcome[]): Outcome {
    const failure = outcomes.find((outcome) => outcome instanceof LambdaError);
    if (failure) return failure;
    const operands = outcomes as readonly Operand[];
    const types = operands.map(({ type }) => type);
    const signature = findSignature(overloadsOf(operation), types);
    if (!signature) {
      const choices = types.map((type) => [type]);
      return new LambdaError(explainMismatch(operation, choices), operation.at);
    }

    const pure = operation.kind !== 'call' || isPure(functionOf(operation));
    const followsSeries = pure && operands.every((operand) => operand.followsSeries);
    const args = operands
      .map((operand, index) => (operand.type === signature.params[index] ? operand : widened(operand)))
      .map((operand) => (followsSeries ? operand : cachedPerSeries(operand)));
    const run = signature.link(args, {
      at: operation.at,
      offset: this.stateSize,
      environment: this.environment,
    });
    if (pure && args.every(({ constant }) => constant !== undefined)) return fold(signature.result, run);

    const isCostly = operation.kind === 'call' || types.includes('regex') || args.some((arg) => arg.isCostly);
    return { type: signature.result, run, constant: undefined, followsSeries, isCostly };
  }
}

/** Whatever is wrong with the right side of AND or OR matters only if it is reached. */
function asRightSide(binary: Binary, right: Outcome): Operand {
  if (right instanceof LambdaError) return failingOperand('bool', right);
  if (right.type === 'bool') return right;
  return failingOperand(
    'bool',
    new LambdaError(explainMismatch(binary, [['bool'], [right.type]]), binary.at),
  );
}

/** An int as a float. */
function widened(operand: Operand): Operand {
  const { run, constant } = operand;
  if (constant !== undefined) return constantOperand('float', Number(constant));
  return { ...operand, type: 'float', slot: undefined, run: (point, state) => Number(run(point, state)) };
}

// Sees through conditions that only compare something with fixed numbers.
import type { BinaryOperator, Expression } from '../tick/syntax.js';
import { isPure } from './functions/define.js';
import { functionOf, partsOf } from './operation.js';

type Comparison = '<' | '<=' | '>' | '>=';

const MIRRORED: Readonly<Record<Comparison, Comparison>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** As in `"used" / "total" > 0.9`. The point alone decides the subject. */
export interface Threshold {
  readonly subject: Expression;
  readonly comparison: Comparison;
  readonly limit: number;
}

/** The thresholds of which the condition says that one is crossed. Undefined if it says anything else. */
function thresholdsOf(condition: Expression): Threshold[] | undefined {
  if (condition.kind !== 'binary') return undefined;
  const { operator, left, right } = condition;
  if (operator === 'OR') return thresholdsOfAny([left, right]);
  if (!isComparison(operator)) return undefined;
  return threshold(left, operator, right) ?? threshold(right, MIRRORED[operator], left);
}

export function thresholdsOfAny(conditions: readonly Expression[]): Threshold[] | undefined {
  const each = conditions.map(thresholdsOf);
  return each.every((thresholds) => thresholds !== undefined) ? each.flat() : undefined;
}

/** The numbers that cross none of some thresholds. */
export class SafeRange {
  private atLeast = Number.NEGATIVE_INFINITY;
  private above = Number.NEGATIVE_INFINITY;
  private atMost = Number.POSITIVE_INFINITY;
  private below = Number.POSITIVE_INFINITY;

  narrow({ comparison, limit }: Threshold): void {
    if (comparison === '<') this.atLeast = Math.max(this.atLeast, limit);
    else if (comparison === '<=') this.above = Math.max(this.above, limit);
    else if (comparison === '>') this.atMost = Math.min(this.atMost, limit);
    else this.below = Math.min(this.below, limit);
  }

  /** False for NaN and the infinities. */
  has(value: number): boolean {
    return value >= this.atLeast && value > this.above && value <= this.atMost && value < this.below;
  }
}

function threshold(subject: Expression, comparison: Comparison, other: Expression): Threshold[] | undefined {
  const limit = numberIn(other);
  if (limit === undefined) return undefined;
  const isSteady = partsOf(subject).every((part) => part.kind !== 'call' || isPure(functionOf(part)));
  return isSteady ? [{ subject, comparison, limit }] : undefined;
}

function numberIn(expression: Expression): number | undefined {
  if (expression.kind === 'unary' && expression.operator === '-') {
    const negated = numberIn(expression.operand);
    return negated && -negated;
  }
  const isNumber = expression.kind === 'int' || expression.kind === 'float';
  return isNumber && typeof expression.value === 'number' ? expression.value : undefined;
}

function isComparison(operator: BinaryOperator): operator is Comparison {
  return operator in MIRRORED;
}

// Sees through conditions that only compare something with fixed numbers.
import type { BinaryOperator, Expression } from '../tick/syntax.js';
import { isPure } from './functions/define.js';
import { functionOf, partsOf } from './operation.js';

type Comparison = '<' | '<=' | '>' | '>=';

const MIRRORED: Readonly<Record<Comparison, Comparison>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** More than rounding can move a mean, as a share of it. */
const ROUNDING_MARGIN = 1e-6;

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

/** Numbers that cross none of some thresholds. It errs on the narrow side. */
export class SafeRange {
  /** The sum of very many such numbers is still finite. */
  static readonly WIDEST = new SafeRange(-1e290, 1e290);

  private constructor(
    private readonly lowest: number,
    private readonly highest: number,
  ) {}

  has(value: number): boolean {
    return value >= this.lowest && value <= this.highest;
  }

  without({ comparison, limit }: Threshold): SafeRange {
    const { lowest, highest } = this;
    const step = comparison.endsWith('=') ? Math.abs(limit) * Number.EPSILON + Number.MIN_VALUE : 0;
    return comparison.startsWith('<')
      ? new SafeRange(Math.max(lowest, limit + step), highest)
      : new SafeRange(lowest, Math.min(highest, limit - step));
  }

  /** One so much smaller that a mean of its numbers lies in this one, however it is rounded. */
  inner(): SafeRange {
    const { lowest, highest } = this;
    return new SafeRange(
      lowest + Math.abs(lowest) * ROUNDING_MARGIN,
      highest - Math.abs(highest) * ROUNDING_MARGIN,
    );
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

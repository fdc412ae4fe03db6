import { compileRegex } from '../../lambda/regex.js';
import { compareBytes } from '../../text/order.js';
import { asBoolean, asNumber, asString, type Expression, textOf, type Value } from './values.js';

type Operator = (left: Expression, right: Expression) => Expression;

function onValues(apply: (left: Value, right: Value) => Value): Operator {
  return (left, right) => (scope) => apply(left(scope), right(scope));
}

function onNumbers(apply: (left: number, right: number) => Value): Operator {
  return onValues((left, right) => apply(asNumber(left), asNumber(right)));
}

function ordering(holds: (left: number, right: number) => boolean): Operator {
  return onValues((left, right) =>
    typeof left === 'string'
      ? holds(compareBytes(left, asString(right)), 0)
      : holds(asNumber(left), asNumber(right)),
  );
}

function matching(expected: boolean): Operator {
  return onValues((text, pattern) => compileRegex(asString(pattern)).test(asString(text)) === expected);
}

function add(left: Value, right: Value): Value {
  const isText = typeof left === 'string' || typeof right === 'string';
  return isText ? textOf(left) + textOf(right) : asNumber(left) + asNumber(right);
}

const levels: readonly Readonly<Record<string, Operator>>[] = [
  { '||': (left, right) => (scope) => asBoolean(left(scope)) || asBoolean(right(scope)) },
  { '&&': (left, right) => (scope) => asBoolean(left(scope)) && asBoolean(right(scope)) },
  {
    '==': onValues((left, right) => left === right),
    '!=': onValues((left, right) => left !== right),
    '<': ordering((left, right) => left < right),
    '<=': ordering((left, right) => left <= right),
    '>': ordering((left, right) => left > right),
    '>=': ordering((left, right) => left >= right),
    '=~': matching(true),
    '!~': matching(false),
  },
  { '+': onValues(add), '-': onNumbers((left, right) => left - right) },
  {
    '*': onNumbers((left, right) => left * right),
    '/': onNumbers((left, right) => left / right),
    '%': onNumbers((left, right) => left % right),
  },
  { '**': onNumbers((left, right) => left ** right) },
];

/** A higher level binds tighter. */
export const OPERATORS: ReadonlyMap<string, { level: number; combine: Operator }> = new Map(
  levels.flatMap((operators, level) =>
    Object.entries(operators).map(([sign, combine]) => [sign, { level, combine }] as const),
  ),
);

// Finds things in a node's lambdas.
import type { GraphNode } from '../graph/graph.js';
import { partsOf } from '../lambda/operation.js';
import type { Lambda } from '../lambda/values.js';
import type { Binary, Expression, Reference } from '../tick/syntax.js';

const ONLY_FOR_NUMBERS = ['-', '*', '/', '%'];

const isLambda = (value: unknown): value is Lambda =>
  typeof value === 'object' && value !== null && 'body' in value;

export function expressionsOf({ settings }: GraphNode): Expression[] {
  const lambdas = Object.values(settings).flat().filter(isLambda);
  return lambdas.flatMap(({ body }) => partsOf(body));
}

export function operationsOf(node: GraphNode): Binary[] {
  return expressionsOf(node).filter((part) => part.kind === 'binary');
}

/** The references that stand beside a number, or in a sum that takes nothing else. */
export function usedAsNumbers(node: GraphNode): Reference[] {
  return operationsOf(node).flatMap(({ operator, left, right }) => {
    const isNumeric = ONLY_FOR_NUMBERS.includes(operator) || isNumber(left) || isNumber(right);
    return isNumeric ? [left, right].filter((side) => side.kind === 'reference') : [];
  });
}

function isNumber(expression: Expression): boolean {
  if (expression.kind === 'unary') return isNumber(expression.operand);
  return expression.kind === 'int' || expression.kind === 'float';
}

/** The names that have only one value where the condition holds. */
export function pinnedBy(condition: Expression): string[] {
  if (condition.kind !== 'binary') return [];
  const { operator, left, right } = condition;
  if (operator === 'AND') return [...pinnedBy(left), ...pinnedBy(right)];
  if (operator !== '==' || (left.kind !== 'string' && right.kind !== 'string')) return [];
  return [left, right].flatMap((side) => (side.kind === 'reference' ? [side.name] : []));
}

import type { Lambda } from '../../pipeline/lambda/values.js';
import type { Expression } from '../../pipeline/tick/syntax.js';

/** The fields and tags that the lambdas read, each once. */
export function namesReadBy(lambdas: readonly (Lambda | undefined)[]): string[] {
  return [...new Set(lambdas.flatMap((lambda) => (lambda ? namesIn(lambda.body) : [])))];
}

function namesIn(expression: Expression): string[] {
  switch (expression.kind) {
    case 'reference':
      return [expression.name];
    case 'unary':
      return namesIn(expression.operand);
    case 'binary':
      return [...namesIn(expression.left), ...namesIn(expression.right)];
    case 'call':
      return expression.args.flatMap(namesIn);
    case 'lambda':
      return namesIn(expression.body);
    default:
      return [];
  }
}

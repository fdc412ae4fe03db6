// v0.1 conditions as lambdas.
import { checkRegex } from '../lambda/regex.js';
import type { Limits } from '../limits.js';
import { ScriptError } from '../text/script-error.js';
import { TokenCursor } from '../tick/cursor.js';
import { ExpressionParser } from '../tick/expression-parser.js';
import type { BinaryOperator, Expression, LambdaExpression } from '../tick/syntax.js';
import { shorten } from '../tick/tokens.js';
import { tokenizeCondition } from './condition-lexer.js';
import type { Text } from './trees.js';

const COMPARISONS: ReadonlyMap<string, BinaryOperator> = new Map([
  ['=', '=='],
  ['<>', '!='],
  ...(['==', '!=', '<', '<=', '>', '>=', '=~', '!~'] as const).map((text) => [text, text] as const),
]);

/** `"host = 'a' and idle < 10"` */
export function parseCondition(text: Text, limits: Limits): LambdaExpression {
  const cursor = new TokenCursor(tokenizeCondition(text), limits);
  const body = new ExpressionParser(cursor).operation();
  if (cursor.peek().kind !== 'end') throw cursor.unexpected('an operator or the end of the condition');
  return { kind: 'lambda', at: text.at, comments: text.comments, body };
}

/** The three arguments of `.where("host", "=", "a")`. */
export function comparison(name: Text, written: Text, value: Expression, limits: Limits): LambdaExpression {
  const operator = COMPARISONS.get(written.value);
  if (!operator) {
    const known = [...COMPARISONS.keys()].join(' ');
    throw new ScriptError(
      `.where() compares with one of ${known}, not "${shorten(written.value)}"`,
      written.at,
    );
  }
  const left: Expression = { kind: 'reference', at: name.at, name: name.value };
  const right = operator.endsWith('~') && value.kind === 'string' ? asRegex(value, limits) : value;
  return { kind: 'lambda', at: name.at, body: { kind: 'binary', at: written.at, operator, left, right } };
}

function asRegex({ value, at }: Text, limits: Limits): Expression {
  checkRegex(value, limits, at);
  return { kind: 'regex', at, value };
}

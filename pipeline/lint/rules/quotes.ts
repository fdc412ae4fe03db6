import type { Binary, Expression } from '../../tick/syntax.js';
import { operationsOf } from '../expressions.js';
import type { Problem, Rule } from '../rule.js';
import type { Shape } from '../shape.js';

const ORDERINGS = ['<', '<=', '>', '>='];
const COMPARISONS = [...ORDERINGS, '==', '!=', '=~', '!~'];
const NUMBER = /^-?\d+(\.\d+)?$/;
/** Names that are tags in nearly all data. */
const USUAL_TAGS =
  /^(host(name)?|cpu|region|dc|datacenter|env(ironment)?|service|device|path|interface|name)$/;
const USUAL_NAME = /^[a-z_][a-z_.]*$/;

export const quotes: Rule = {
  name: 'quotes',
  severity: 'warning',
  check: ({ node, input }) =>
    operationsOf(node).flatMap((operation) => [
      ...twoTexts(operation),
      ...twoNames(operation, input),
      ...quotedNumber(operation, input),
    ]),
};

/** The value of a var has no spelling, and comparing that with a text is how scripts switch things off. */
const isWrittenOut = (side: Expression): boolean => 'spelling' in side && side.spelling !== undefined;

function twoTexts({ operator, left, right }: Binary): Problem[] {
  const isConstant = left.kind === 'string' && (right.kind === 'string' || right.kind === 'regex');
  if (!isConstant || !COMPARISONS.includes(operator) || !isWrittenOut(left) || !isWrittenOut(right))
    return [];
  const message = `single quotes make '${left.value}' a string, so the comparison is the same for every point`;
  return [{ at: left.at, message, fix: `write "${left.value}" to read the tag or field` }];
}

/** Two fields may well be compared, so it takes a sign that the second is a value. */
function twoNames({ operator, left, right }: Binary, { tags, fields }: Shape): Problem[] {
  if (left.kind !== 'reference' || right.kind !== 'reference' || !['==', '!='].includes(operator)) return [];
  const isName = (name: string): boolean =>
    tags.includes(name) || fields.includes(name) || USUAL_TAGS.test(name);
  const isTag = tags.includes(left.name) || USUAL_TAGS.test(left.name);
  const isOdd = USUAL_NAME.test(left.name) && !USUAL_NAME.test(right.name);
  if (isName(right.name) || !isWrittenOut(right) || !(isTag || isOdd)) return [];
  const message = `double quotes make "${right.name}" the name of a field or tag, and not a value`;
  return [{ at: right.at, message, fix: `write '${right.name}' to compare with that text` }];
}

function quotedNumber({ operator, left, right }: Binary, { tags }: Shape): Problem[] {
  const [name, text] = left.kind === 'string' ? [right, left] : [left, right];
  if (!ORDERINGS.includes(operator) || name.kind !== 'reference' || text.kind !== 'string') return [];
  if (!NUMBER.test(text.value)) return [];
  const message = `'${text.value}' is a string: a number cannot be compared with it, and among strings '100' comes before '90'`;
  const read = tags.includes(name.name) ? `, and read the tag as float("${name.name}")` : '';
  return [{ at: text.at, message, fix: `write ${text.value} without quotes${read}` }];
}

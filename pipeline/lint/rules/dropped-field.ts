import type { GraphNode } from '../../graph/graph.js';
import type { Position } from '../../text/script-error.js';
import { fieldArguments, names } from '../effects.js';
import { expressionsOf, usedAsNumbers } from '../expressions.js';
import type { Rule } from '../rule.js';
import type { Shape } from '../shape.js';

const FIELD_IN_TEMPLATE = /\.Fields\.(\w+)|index\s+\.Fields\s+"([^"\\]+)"/g;

interface Use {
  readonly name: string;
  readonly at: Position;
}

export const droppedField: Rule = {
  name: 'dropped-field',
  severity: 'warning',
  check: ({ node, input }) =>
    [...inLambdas(node, input), ...inSettings(node)].flatMap(({ name, at }) => {
      const loss = input.lossOf(name);
      if (!loss) return [];
      const culprit = `${loss.node.declaration}() at line ${loss.node.at.line}`;
      return [{ at, message: `there is no field "${name}" here: ${culprit} ${loss.reason}`, fix: loss.fix }];
    }),
};

/** Leaves out what may be a tag, an earlier result of the same `eval`, or is asked for with `isPresent`. */
function inLambdas(node: GraphNode, { fields, tags, mayHaveOtherTags }: Shape): Use[] {
  const parts = expressionsOf(node);
  const asked = parts.flatMap((part) => (part.kind === 'call' && part.name === 'isPresent' ? part.args : []));
  const spared = [
    ...['time', ...tags],
    ...asked.flatMap((argument) => (argument.kind === 'reference' ? [argument.name] : [])),
    ...(node.declaration === 'eval' ? names(node, 'as').slice(0, -1) : []),
  ];
  const numbers = usedAsNumbers(node);
  return parts
    .filter((part) => part.kind === 'reference')
    .filter(({ name, spelling }) => !spared.includes(name) && !(node.isOpen && isUnsure(node, spelling)))
    .filter((use) => !mayHaveOtherTags || fields.includes(use.name) || numbers.includes(use));
}

/** In a template, a reference may stand in for a lambda, and a var may name the result of an `eval`. */
function isUnsure({ declaration }: GraphNode, spelling: string | undefined): boolean {
  return spelling === undefined || declaration === 'eval';
}

function inSettings(node: GraphNode): Use[] {
  if (node.isOpen) return [];
  const texts = node.declaration === 'alert' ? [...names(node, 'message'), ...names(node, 'details')] : [];
  const printed = texts.flatMap((text) => [...text.matchAll(FIELD_IN_TEMPLATE)]);
  const all = [...fieldArguments(node), ...printed.map(([, dotted, indexed]) => dotted ?? indexed ?? '')];
  return all.map((name) => ({ name, at: node.at }));
}

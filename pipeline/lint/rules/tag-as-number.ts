import { names } from '../effects.js';
import { usedAsNumbers } from '../expressions.js';
import type { Rule } from '../rule.js';

export const tagAsNumber: Rule = {
  name: 'tag-as-number',
  severity: 'warning',
  check({ node, input }) {
    // The conditions of `from` see the tags that it groups by, and a result of `eval` hides a tag.
    const tags = [...input.tags, ...(node.declaration === 'from' ? names(node, 'groupBy') : [])];
    const hidden = node.declaration === 'eval' ? names(node, 'as').slice(0, -1) : [];
    return usedAsNumbers(node)
      .filter(({ name }) => tags.includes(name) && !hidden.includes(name))
      .map(({ name, at }) => ({
        at,
        message: `"${name}" is a tag, and so a string: using it as a number fails for every point`,
        fix: `write int("${name}") or float("${name}"), or compare with a string in single quotes`,
      }));
  },
};

import { names } from '../effects.js';
import type { Rule } from '../rule.js';
import { quoted } from '../shape.js';

export const joinGrouping: Rule = {
  name: 'join-grouping',
  severity: 'warning',
  check({ node, inputs }) {
    if (node.declaration !== 'join' || node.isOpen || names(node, 'on').length > 0) return [];
    const known = inputs.flatMap(({ grouping }) => (typeof grouping === 'object' ? [grouping] : []));
    const ways = new Set(known.map((tags) => (tags.length > 0 ? `by ${quoted(tags, "'")}` : 'not at all')));
    if (inputs.some(({ grouping }) => grouping === '*') && known.some((tags) => tags.length === 0))
      ways.add('by *');
    if (ways.size < 2) return [];
    const message = `the sides are grouped differently (${[...ways].join('; ')}), so no points will match`;
    const fix = 'give every side the same groupBy, or name the tags that they share in .on()';
    return [{ at: node.at, message, fix }];
  },
};

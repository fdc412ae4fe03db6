import type { GraphNode } from '../../graph/graph.js';
import type { Rule } from '../rule.js';

export const lacksCondition = ({ settings: { info, warn, crit } }: GraphNode): boolean =>
  !(info || warn || crit);

export const noCondition: Rule = {
  name: 'no-condition',
  severity: 'warning',
  check({ node }) {
    if (node.declaration !== 'alert' || node.isOpen || !lacksCondition(node)) return [];
    const message = 'this alert has no condition, so it is always OK';
    return [{ at: node.at, message, fix: 'add .crit(), .warn() or .info() with a lambda' }];
  },
};

import type { AlertSettings } from '../../alert/settings.js';
import { isDeclared } from '../../graph/graph.js';
import type { Rule } from '../rule.js';

export const noReceiver: Rule = {
  name: 'no-receiver',
  severity: 'warning',
  check({ node, graph }) {
    if (node.declaration !== 'alert' || node.isOpen) return [];
    const { topic, inhibit } = node.settings as AlertSettings;
    const hasChild = graph.nodes.some((other) => isDeclared(other) && other.parents.includes(node.name));
    if (node.handlers.length > 0 || topic || inhibit.length > 0 || hasChild) return [];
    const message = 'this alert goes nowhere: it has no handler, no topic and no node after it';
    return [{ at: node.at, message, fix: "add a handler such as .slack(), or .topic('NAME')" }];
  },
};

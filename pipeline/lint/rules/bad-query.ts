import { messageOf } from '../../errors.js';
import { BatchQuery } from '../../nodes/batch/batch-query.js';
import type { QuerySettings } from '../../nodes/batch/settings.js';
import type { Rule } from '../rule.js';

/** A server takes such a script, and refuses it only when the task is enabled. */
export const badQuery: Rule = {
  name: 'bad-query',
  severity: 'error',
  check({ node, graph }) {
    if (node.declaration !== 'query' || node.isOpen) return [];
    try {
      new BatchQuery(node.settings as QuerySettings, graph.dbrps);
      return [];
    } catch (error) {
      const fix = "give one SELECT from the task's databases, and either .every() or .cron()";
      return [{ at: node.at, message: messageOf(error), fix }];
    }
  },
};

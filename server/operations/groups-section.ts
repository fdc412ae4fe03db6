import { DEFAULT_LIMITS, type GroupLimits } from '../../pipeline/limits.js';
import { SECOND } from '../../pipeline/model/duration.js';
import { firstProblem } from '../config/checks.js';
import type { ConfigSource } from '../config/config.js';
import { defineSection, key } from '../config/section.js';

export const groupsSection = defineSection({
  name: 'groups',
  doc: 'What tasks may hold in memory.',
  keys: {
    'idle-expiry': key.duration(
      'Forgets a group that has had no data for this long, and closes its alerts. "0s" is never.',
      DEFAULT_LIMITS.idleExpiry,
    ),
    'max-per-task': key.int(
      "The most groups in a task's node. Data of further groups is dropped.",
      DEFAULT_LIMITS.groupsPerTask,
      1,
    ),
    'max-waiting': key.int(
      'The most points or batches that a join or a union keeps waiting for a parent.',
      DEFAULT_LIMITS.waiting,
      1,
    ),
  },
  check: ({ 'idle-expiry': expiry }) =>
    firstProblem({ 'idle-expiry': expiry > 0 && expiry < SECOND && 'must be 0s, or 1s or more' }),
});

export function groupLimitsOf(config: ConfigSource): GroupLimits {
  const groups = config.get(groupsSection);
  return {
    idleExpiry: Number(groups['idle-expiry']),
    groupsPerTask: groups['max-per-task'],
    waiting: groups['max-waiting'],
  };
}

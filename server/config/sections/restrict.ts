import { isAddressRange } from '../../net/blocked-addresses.js';
import { firstProblem } from '../checks.js';
import { defineSection, key } from '../section.js';

export const restrictSection = defineSection({
  name: 'restrict',
  doc: "What tasks and handlers may not do. kapacitord's flags of the same names replace these keys.",
  keys: {
    'disable-handlers': key.texts('Kinds of handler that are refused, such as "exec".'),
    'blacklist-cidrs': key.texts(
      'Ranges that outgoing HTTP may not reach, such as "10.0.0.0/8", or "private".',
    ),
  },
  check(restrict) {
    const bad = restrict['blacklist-cidrs'].find((range) => !isAddressRange(range));
    return firstProblem({
      'blacklist-cidrs': bad !== undefined && `expected a range such as 10.0.0.0/8, or private, not '${bad}'`,
    });
  },
});

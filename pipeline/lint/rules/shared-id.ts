import type { Rule } from '../rule.js';
import { quoted } from '../shape.js';

const ONE_TAG = /\.Tags\.(\w+)|index\s+\$?\.Tags\s+["`]([^"`\\]+)["`]/g;
/** The group, all the tags, or the whole record. */
const WHOLE_GROUP = /\.Group|\.Tags|\{\{[^}]*(?<![\w$)"])\.(?!\w)/;

export const sharedId: Rule = {
  name: 'shared-id',
  severity: 'warning',
  check({ node, input: { grouping, pinned } }) {
    if (node.declaration !== 'alert' || node.isOpen || grouping === undefined) return [];
    const id = String(node.settings.id);
    if (WHOLE_GROUP.test(id.replace(ONE_TAG, ''))) return [];
    const named = [...id.matchAll(ONE_TAG)].map(([, dotted, indexed]) => dotted ?? indexed);
    const lacking = grouping === '*' ? [] : grouping.filter((tag) => ![...named, ...pinned].includes(tag));
    if (grouping === '*' ? named.length > 0 : lacking.length === 0) return [];
    const groups = grouping === '*' ? 'all groups' : `groups that differ in ${quoted(lacking, "'")}`;
    const parts = lacking.map((tag) => `{{ index .Tags "${tag}" }}`).join(' and ') || '{{ .Group }}';
    const message = `${groups} share the id '${id}', so the OK of one closes the alert of another`;
    return [{ at: node.at, message, fix: `add ${parts} to .id()` }];
  },
};

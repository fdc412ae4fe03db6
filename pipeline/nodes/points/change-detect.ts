import { PointError } from '../../errors.js';
import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { fieldFilter } from '../../model/field-edits.js';
import { unionOf } from '../../model/field-set.js';
import { Fields } from '../../model/fields.js';
import { saved } from '../../model/saved.js';
import { withMemory } from './memory.js';

export const changeDetect = defineNode({
  name: 'changeDetect',
  doc: 'Passes a point only if a field differs, in value or type, from the last point that passed. It starts anew in each batch.',
  edges: SAME_EDGE,
  args: { fields: t.string('The fields to watch. One that a point lacks is no change.').many() },
  props: {},
  example: {
    script: `stream|from()|changeDetect('state')`,
    input: ['db state="up" 1', 'db state="up" 2', 'db state="down" 3'],
    output: ['db state="up" 1', 'db state="down" 3'],
  },
  check: ({ fields }) => (fields.length === 0 ? 'needs a field to watch' : undefined),
  reads: ({ fields }, wanted) => unionOf(wanted, fields),
  isPure: () => true,
  start({ fields: names }, node) {
    const watched = fieldFilter((name) => names.includes(name));
    const hasChanged = (name: string, now: Fields, before: Fields): boolean => {
      const type = now.layout.typeOf(name);
      if (type === undefined) {
        node.fail(new PointError(`the point has no field '${name}'`));
        return false;
      }
      if (type !== (before.layout.typeOf(name) ?? 'null')) return true;
      return type !== 'null' && now.get(name) !== before.get(name);
    };
    return withMemory(node, saved.fields, (point, lastPassed) => {
      const before = lastPassed.value ?? Fields.NONE;
      if (!names.some((name) => hasChanged(name, point.fields, before))) return;
      lastPassed.value = watched(point.fields).retain();
      node.emit(point);
    });
  },
});

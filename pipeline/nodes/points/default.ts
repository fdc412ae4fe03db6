import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { memoize } from '../../memo.js';
import { fieldSetter } from '../../model/field-edits.js';
import { unionOf } from '../../model/field-set.js';
import { Point } from '../../model/point.js';
import type { Series } from '../../model/series.js';

export const defaultNode = defineNode({
  name: 'default',
  doc: 'Gives points the fields and tags that they lack.',
  edges: SAME_EDGE,
  args: {},
  props: {
    field: t
      .tuple('Sets a field that is absent or null.', { name: t.name(''), value: t.fieldValue('') })
      .repeatable(),
    tag: t
      .tuple('Sets a tag that is absent or empty. On a batch it also becomes a group tag.', {
        name: t.name(''),
        value: t.string(''),
      })
      .repeatable(),
  },
  example: {
    script: `stream|from()|default().field('errors', 0).tag('dc', 'main')`,
    input: ['web hits=7i 1', 'web,dc=edge hits=9i,errors=2i 2'],
    output: ['web,dc=main errors=0i,hits=7i 1', 'web,dc=edge errors=2i,hits=9i 2'],
  },
  reads: ({ field }, wanted) =>
    unionOf(
      wanted,
      field.map(({ name }) => name),
    ),
  isPure: () => true,
  start({ field, tag }, node) {
    const fieldsDefaulted = node.counter('fields_defaulted');
    const tagsDefaulted = node.counter('tags_defaulted');
    const lastValues = new Map(field.map(({ name, value }) => [name, value]));
    const defaults = [...lastValues].map(([name, literal]) => ({ name, literal, set: fieldSetter(name) }));
    const tagDefaults = [...new Map(tag.map(({ name, value }) => [name, value]))];
    const completed = memoize((series: Series) => {
      const lacking = tagDefaults.filter(([name]) => !series.tags.get(name));
      return {
        count: lacking.length,
        series: lacking.length > 0 ? series.with({ tags: series.tags.with(lacking) }) : series,
      };
    });

    const completeTags = (series: Series): Series => {
      const result = completed(series);
      tagsDefaulted.value += result.count;
      return result.series;
    };
    const completePoint = (point: Point): void => {
      let { fields } = point;
      for (const { name, literal, set } of defaults) {
        if ((fields.layout.typeOf(name) ?? 'null') !== 'null') continue;
        fields = set(fields, literal.type, literal.value);
        fieldsDefaulted.value++;
      }
      node.emit(new Point(completeTags(point.series), point.time, fields));
    };
    return {
      point: completePoint,
      batch(batch) {
        const points = node.mapPoints(batch, completePoint);
        node.emitBatch(batch.withPoints(points).withGroupTags(completeTags(batch.series).tags));
      },
    };
  },
});

import { defineNode, SAME_EDGE } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { memoize } from '../../memo.js';
import { fieldFilter } from '../../model/field-edits.js';
import { unionOf } from '../../model/field-set.js';
import { Names } from '../../model/names.js';
import { Point } from '../../model/point.js';
import { Dimensions, type Series } from '../../model/series.js';

export const deleteNode = defineNode({
  name: 'delete',
  doc: 'Removes fields and tags from the points that have them.',
  edges: SAME_EDGE,
  args: {},
  props: {
    field: t.string('A field to remove.').repeatable(),
    tag: t.string('A tag to remove. The points are no longer grouped by it.').repeatable(),
  },
  example: {
    script: `stream|from()|delete().field('debug').tag('pid')`,
    input: ['web,host=a,pid=71 hits=7i,debug="x" 1'],
    output: ['web,host=a hits=7i 1'],
  },
  reads: ({ field }, wanted) => unionOf(wanted, field),
  isPure: () => true,
  start({ field, tag }, node) {
    const fieldsDeleted = node.counter('fields_deleted');
    const tagsDeleted = node.counter('tags_deleted');
    const remainingFields = fieldFilter((name) => !field.includes(name));
    const remainingTags = memoize((series: Series) => withoutTags(series, tag));

    const deleteTags = (series: Series): Series => {
      const result = remainingTags(series);
      tagsDeleted.value += series.tags.size - result.tags.size;
      return result;
    };
    const deleteFromPoint = (point: Point): void => {
      const fields = remainingFields(point.fields);
      fieldsDeleted.value += point.fields.layout.size - fields.layout.size;
      node.emit(new Point(deleteTags(point.series), point.time, fields));
    };
    return {
      point: deleteFromPoint,
      batch(batch) {
        const points = node.mapPoints(batch, deleteFromPoint);
        node.emitBatch(batch.withPoints(points).withSeries(deleteTags(batch.series)));
      },
    };
  },
});

function withoutTags(series: Series, keys: readonly string[]): Series {
  const { tags, dimensions } = series;
  if (!keys.some((key) => tags.keys.has(key) || dimensions.tags.has(key))) return series;
  const grouping = Names.of(dimensions.tags.list.filter((key) => !keys.includes(key)));
  return series.with({
    tags: tags.without(keys),
    dimensions: Dimensions.of(grouping, dimensions.byMeasurement),
  });
}

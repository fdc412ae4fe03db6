import { defineNode } from '../../graph/declaration.js';
import { t } from '../../graph/params.js';
import { referencesOf } from '../../graph/references.js';
import { memoizeRepeating } from '../../memo.js';
import type { Layout } from '../../model/layout.js';
import type { Names } from '../../model/names.js';
import { Point } from '../../model/point.js';
import { Dimensions, type Series } from '../../model/series.js';
import { ADMITTED } from '../../run/operator.js';
import { checkDimensions, groupingTags } from './grouping.js';
import { admittedByTags } from './tag-conditions.js';

export const from = defineNode({
  name: 'from',
  doc: "Selects points from the task's databases, and says how they are grouped.",
  edges: [{ in: 'stream', out: 'stream' }],
  followsSource: true,
  onlyAfter: ['stream', 'from'],
  args: {},
  props: {
    database: t.string('Only points written to this database.').optional(),
    retentionPolicy: t.string('Only points written to this retention policy.').optional(),
    measurement: t.string('Only points of this measurement.').optional(),
    where: t.condition('Only points for which this is true.').repeatable(),
    groupBy: t
      .dimension('The tags that split the points into groups; `*` is all of them.')
      .many()
      .check(checkDimensions),
    groupByMeasurement: t.flag('Also puts each measurement into groups of its own.'),
    truncate: t.duration('Moves each time down to a multiple of this.').default(0),
    round: t.duration('Moves each time to the nearest multiple of this.').default(0),
  },
  example: {
    script: `stream|from().measurement('cpu').where(lambda: "host" != 'test').truncate(10s)`,
    input: ['cpu,host=a idle=90 12', 'cpu,host=test idle=5 13', 'mem,host=a used=3 14'],
    output: ['cpu,host=a idle=90 10'],
  },
  isPure: () => true,
  start(
    { database, retentionPolicy, measurement, where, groupBy, groupByMeasurement, truncate, round },
    node,
  ) {
    const conditions = where.map((condition) => node.compile(condition));
    const byTags = admittedByTags(where, node.clock);
    const { isPlain } = node;
    const tagsOf = groupingTags(groupBy);
    const isSelected = (series: Series): boolean =>
      (!database || series.database === database) &&
      (!retentionPolicy || series.retentionPolicy === retentionPolicy) &&
      (!measurement || series.name === measurement);
    const passes = (point: Point): boolean =>
      isSelected(point.series) && conditions.every((condition) => condition.test(point));
    // A field that has the name of a tag fails a condition that the tags alone would meet.
    const references = referencesOf(...where);
    const hasClash = memoizeRepeating(({ names }: Layout) => references.some((name) => names.has(name)));
    const dimensionsOf = memoizeRepeating((tags: Names) => Dimensions.of(tags, groupByMeasurement));
    return {
      filter: {
        measurement: measurement || undefined,
        admits: (series) => (isSelected(series) ? byTags(series) : 'none'),
      },
      point(point, side) {
        const isAdmitted = side === ADMITTED && !isPlain && !hasClash(point.fields.layout);
        if (!isAdmitted && !passes(point)) return;
        const series = point.series.groupedBy(dimensionsOf(tagsOf(point.series)));
        node.emit(new Point(series, point.time.truncate(truncate).round(round), point.fields));
      },
    };
  },
});

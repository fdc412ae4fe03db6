// What the nodes that write points somewhere have in common.
import { t, type ValuesOf } from '../../graph/params.js';
import { memoize } from '../../memo.js';
import type { Batch } from '../../model/batch.js';
import type { Point } from '../../model/point.js';
import { Series } from '../../model/series.js';

export const destinationProps = {
  database: t.string("The database; by default the point's own.").default(''),
  retentionPolicy: t.string("The retention policy; by default the point's own.").default(''),
  measurement: t.string("The measurement; by default the point's or batch's own.").default(''),
  tag: t.tuple('Sets a tag on every point.', { name: t.name(''), value: t.string('') }).repeatable(),
};

/** Gives a point, which may be one of a batch's, the place that the settings name. */
export function addressedTo(
  settings: ValuesOf<typeof destinationProps>,
): (point: Point, batch?: Batch) => Point {
  const addedTags = settings.tag.map(({ name, value }) => [name, value] as const);
  const addressed = memoize(
    (series: Series) =>
      new Series({
        name: settings.measurement || series.name,
        tags: series.tags.with(addedTags),
        database: settings.database || series.database,
        retentionPolicy: settings.retentionPolicy || series.retentionPolicy,
      }),
  );
  return (point, batch) =>
    point.withSeries(addressed(batch ? point.series.outOf(batch.series) : point.series));
}

// What `from` and `groupBy` share.
import { type Dimension, STAR } from '../../graph/params.js';
import { memoize } from '../../memo.js';
import { Names } from '../../model/names.js';
import type { Series } from '../../model/series.js';

export function checkDimensions(dimensions: readonly Dimension[]): string | undefined {
  const hasBoth = dimensions.includes(STAR) && dimensions.some((dimension) => dimension !== STAR);
  return hasBoth ? 'takes either * or tag names, not both' : undefined;
}

/** The names of the tags that group a series. */
export function groupingTags(
  dimensions: readonly Dimension[],
  excluded: readonly string[] = [],
): (series: Series) => Names {
  if (!dimensions.includes(STAR)) {
    const names = Names.of(dimensions.filter((dimension) => typeof dimension === 'string'));
    return () => names;
  }
  const included = memoize((keys: Names) => Names.of(keys.list.filter((key) => !excluded.includes(key))));
  return (series) => included(series.tagKeys);
}

// Ways to derive series from series that give the same object for the same input,
// so that what the nodes below have cached for it stays of use.
import type { Series } from './series.js';

export type TagSetter = (series: Series, values: readonly string[]) => Series;

/** Sets the tags `keys` to values that may differ from point to point. */
export function tagSetter(keys: readonly string[]): TagSetter {
  if (keys.length === 0) return (series) => series;
  const lastFor = new WeakMap<Series, { values: readonly string[]; result: Series }>();
  return (series, values) => {
    const last = lastFor.get(series);
    if (last?.values.every((value, index) => value === values[index])) return last.result;
    const tags = series.tags.with(keys.map((key, index) => [key, values[index] ?? '']));
    const result = series.with({ tags });
    lastFor.set(series, { values, result });
    return result;
  };
}

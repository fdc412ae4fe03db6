// How tags, groups and series are saved.
import { Names } from '../names.js';
import { Dimensions, Group, Series } from '../series.js';
import { Tags } from '../tags.js';
import { asFlag, asList, asText, type Form, refuse } from './scalars.js';

export function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

/** Gives a reader of sorted names. They mostly repeat, and are then not looked up again. */
export function namesReader(): (plain: unknown) => Names {
  let last = Names.NONE;
  return (plain) => {
    const list = asList(plain);
    if (isSameList(list, last.list)) return last;
    last = Names.of(list.map(asText));
    return isSameList(list, last.list) ? last : refuse('sorted names', plain);
  };
}

const readTagKeys = namesReader();
const readDimensions = namesReader();

function tagsOf(keys: Names, plainValues: unknown): Tags {
  const values = asList(plainValues).map(asText);
  return values.length === keys.list.length ? new Tags(keys, values) : refuse('a value for each tag', values);
}

export const tags: Form<Tags> = {
  read(plain) {
    const [keys, values] = asList(plain);
    return tagsOf(readTagKeys(keys), values);
  },
  write: ({ keys, values }) => [keys.list, values],
};

export const group: Form<Group> = {
  read(plain) {
    const [keys, values, measurement] = asList(plain);
    const dimensions = Dimensions.of(readDimensions(keys), measurement !== null);
    return new Group(
      dimensions,
      tagsOf(dimensions.tags, values),
      measurement === null ? '' : asText(measurement),
    );
  },
  write: ({ dimensions, tags: { keys, values }, measurement }) => [
    keys.list,
    values,
    dimensions.byMeasurement ? measurement : null,
  ],
};

export const series: Form<Series> = {
  read(plain) {
    const [name, keys, values, groupBy, byMeasurement, database, retentionPolicy] = asList(plain);
    return new Series({
      name: asText(name),
      tags: tagsOf(readTagKeys(keys), values),
      dimensions: Dimensions.of(readDimensions(groupBy), asFlag(byMeasurement)),
      database: asText(database),
      retentionPolicy: asText(retentionPolicy),
    });
  },
  write: ({ name, tags: { keys, values }, dimensions, database, retentionPolicy }) => [
    name,
    keys.list,
    values,
    dimensions.tags.list,
    dimensions.byMeasurement,
    database,
    retentionPolicy,
  ],
};

export function isSameSeries(a: Series, b: Series): boolean {
  const isAlike = a.name === b.name && a.dimensions === b.dimensions && a.tags.keys === b.tags.keys;
  const isSamePlace = a.database === b.database && a.retentionPolicy === b.retentionPolicy;
  return isAlike && isSamePlace && isSameList(a.tags.values, b.tags.values);
}

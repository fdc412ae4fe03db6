// What has been written lately, from what the parser knows already.

import type { FieldType, Layout } from '../../pipeline/model/layout.js';
import type { Series } from '../../pipeline/model/series.js';
import { compareBytes } from '../../pipeline/text/order.js';
import type { SeenSeries } from '../execution.js';
import { Slices } from '../slices.js';

const MOST_MEASUREMENTS = 1000;
const MOST_FIELDS = 200;
const MOST_TAGS = 50;
const MOST_VALUES = 20;

export interface SchemaFilter {
  readonly db?: string | undefined;
  readonly rp?: string | undefined;
  readonly measurement?: string | undefined;
}

export interface MeasurementSchema {
  readonly db: string;
  readonly rp: string;
  readonly name: string;
  readonly series: number;
  readonly tags: readonly { key: string; values: string[]; more: boolean }[];
  readonly fields: readonly { name: string; types: FieldType[] }[];
}

export interface Schema {
  readonly measurements: readonly MeasurementSchema[];
  readonly more: boolean;
}

export async function schemaOf(seen: readonly SeenSeries[], filter: SchemaFilter): Promise<Schema> {
  const tallies = new Map<string, Tally>();
  const slices = new Slices();
  let more = false;
  for (const { series, measurement } of seen) {
    if (slices.isOver) await slices.rest();
    if (!isSelected(series, filter)) continue;
    const key = JSON.stringify([series.database, series.retentionPolicy, series.name]);
    if (!tallies.has(key) && tallies.size < MOST_MEASUREMENTS) {
      const layouts = measurement.shapes.map(({ layout }) => layout);
      tallies.set(key, new Tally(series, layouts));
    }
    tallies.get(key)?.add(series);
    more ||= !tallies.has(key);
  }
  return { measurements: byKey(tallies).map(([, tally]) => tally.result()), more };
}

function isSelected(series: Series, { db, rp, measurement }: SchemaFilter): boolean {
  const { database, retentionPolicy, name } = series;
  return (
    (db ?? database) === database &&
    (rp ?? retentionPolicy) === retentionPolicy &&
    (measurement ?? name) === name
  );
}

function byKey<Value>(map: ReadonlyMap<string, Value>): [string, Value][] {
  return [...map].sort(([a], [b]) => compareBytes(a, b));
}

class Tally {
  private count = 0;
  /** With one value too many, if there are more than are shown. */
  private readonly tags = new Map<string, Set<string>>();

  constructor(
    private readonly first: Series,
    private readonly layouts: readonly Layout[],
  ) {}

  add({ tags }: Series): void {
    this.count++;
    for (const [key, value] of tags.entries()) {
      if (!this.tags.has(key) && this.tags.size < MOST_TAGS) this.tags.set(key, new Set());
      const values = this.tags.get(key);
      if (values && values.size <= MOST_VALUES) values.add(value);
    }
  }

  result(): MeasurementSchema {
    const { database: db, retentionPolicy: rp, name } = this.first;
    const tags = byKey(this.tags).map(([key, values]) => ({
      key,
      values: [...values].sort(compareBytes).slice(0, MOST_VALUES),
      more: values.size > MOST_VALUES,
    }));
    return { db, rp, name, series: this.count, tags, fields: this.fields() };
  }

  private fields(): MeasurementSchema['fields'] {
    const typesByName = new Map<string, Set<FieldType>>();
    for (const [name, type] of this.layouts.flatMap((layout) => layout.entries())) {
      typesByName.set(name, (typesByName.get(name) ?? new Set<FieldType>()).add(type));
    }
    const shown = byKey(typesByName).slice(0, MOST_FIELDS);
    return shown.map(([name, types]) => ({ name, types: [...types].sort() }));
  }
}

// Two-way schemas for what is saved. Encoding gives plain JSON; decoding checks it and rebuilds the value.
import { z } from 'zod';
import { Batch, type Message } from './batch.js';
import { Fields, type FieldValue } from './fields.js';
import { type Int, toInt } from './int.js';
import { type FieldType, Layout } from './layout.js';
import { Names } from './names.js';
import { Point } from './point.js';
import { PointRows, type Rows } from './rows.js';
import { Dimensions, Group, Series } from './series.js';
import { Tags } from './tags.js';
import { Time } from './time.js';

/** How a value is read from JSON and written to it. Only reading needs checks, so writing is a plain function. */
interface Form<Value> {
  readonly read: z.ZodType<Value>;
  write(value: Value): unknown;
}

function toCodec<Value>({ read, write }: Form<Value>): z.ZodType<Value> {
  return z.codec(z.unknown(), z.custom<Value>(), { decode: (plain) => read.parse(plain), encode: write });
}

/** Keeps NaN, the infinities and -0, which JSON cannot. */
const float: Form<number> = {
  read: z.union([z.number(), z.enum(['NaN', 'Infinity', '-Infinity', '-0']).transform(Number)]),
  write(value) {
    if (Object.is(value, -0)) return '-0';
    return Number.isFinite(value) ? value : String(value);
  },
};

const fromDigits = (digits: string): Int => toInt(BigInt(digits));

const int: Form<Int> = {
  read: z.union([
    z.int(),
    z
      .string()
      .regex(/^-?\d+$/)
      .transform(fromDigits),
  ]),
  write: (value) => (typeof value === 'bigint' ? String(value) : value),
};

const time: Form<Time> = {
  read: z
    .tuple([z.int(), z.int().min(0).max(999_999_999)])
    .transform(([seconds, nanos]) => new Time(seconds, nanos)),
  write: ({ seconds, nanos }) => [seconds, nanos],
};

const tags: Form<Tags> = {
  read: z.array(z.tuple([z.string(), z.string()])).transform((entries) => Tags.of(entries)),
  write: (value) => value.entries(),
};

const group: Form<Group> = {
  read: z
    .object({ tags: tags.read, measurement: z.string().nullable() })
    .transform(
      (plain) =>
        new Group(
          Dimensions.of(plain.tags.keys, plain.measurement !== null),
          plain.tags,
          plain.measurement ?? '',
        ),
    ),
  write: (value) => ({
    tags: tags.write(value.tags),
    measurement: value.dimensions.byMeasurement ? value.measurement : null,
  }),
};

const series: Form<Series> = {
  read: z
    .object({
      name: z.string(),
      tags: tags.read,
      groupBy: z.array(z.string()),
      byMeasurement: z.boolean(),
      database: z.string(),
      retentionPolicy: z.string(),
    })
    .transform(
      (plain) =>
        new Series({ ...plain, dimensions: Dimensions.of(Names.of(plain.groupBy), plain.byMeasurement) }),
    ),
  write: (value) => ({
    name: value.name,
    tags: tags.write(value.tags),
    groupBy: value.dimensions.tags.list,
    byMeasurement: value.dimensions.byMeasurement,
    database: value.database,
    retentionPolicy: value.retentionPolicy,
  }),
};

const layout: Form<Layout> = {
  read: z
    .array(z.tuple([z.string(), z.enum(['int', 'float', 'string', 'bool', 'duration', 'null'])]))
    .transform((entries) => Layout.of(entries)),
  write: (value) => value.entries(),
};

const plainValues = z.array(z.unknown());

function writeValues(of: Fields): unknown[] {
  return of.layout.types.map((type, slot) => {
    const value = of.at(slot);
    if (typeof value === 'bigint') return int.write(value);
    return type === 'float' ? float.write(value as number) : value;
  });
}

function readValue(type: FieldType, value: unknown): FieldValue {
  if (type === 'float') return typeof value === 'number' ? value : float.read.parse(value);
  if (type === 'int' || type === 'duration') return int.read.parse(value);
  if (type === 'string' && typeof value === 'string') return value;
  if (type === 'bool' && typeof value === 'boolean') return value;
  if (type === 'null' && value === null) return value;
  throw new TypeError(`a saved ${type} field holds ${JSON.stringify(value)}`);
}

function readFields(of: Layout, values: readonly unknown[]): Fields {
  return new Fields(
    of,
    of.types.map((type, slot) => readValue(type, values[slot])),
  );
}

const fields: Form<Fields> = {
  read: z
    .object({ layout: layout.read, values: plainValues })
    .transform((plain) => readFields(plain.layout, plain.values)),
  write: (value) => ({ layout: layout.write(value.layout), values: writeValues(value) }),
};

const point: Form<Point> = {
  read: z
    .object({ series: series.read, time: time.read, fields: fields.read })
    .transform((plain) => new Point(plain.series, plain.time, plain.fields)),
  write: (value) => ({
    series: series.write(value.series),
    time: time.write(value.time),
    fields: fields.write(value.fields),
  }),
};

function indexIn<Item>(indexes: Map<Item, number>, item: Item): number {
  if (!indexes.has(item)) indexes.set(item, indexes.size);
  return indexes.get(item) as number;
}

function itemAt<Item>(items: readonly Item[], index: number): Item {
  const item = items[index];
  if (item === undefined) throw new RangeError(`a saved point refers to item ${index} of ${items.length}`);
  return item;
}

/** Each series and layout is written once; a row refers to them by index. */
const points: Form<readonly Point[]> = {
  read: z
    .object({
      series: z.array(series.read),
      layouts: z.array(layout.read),
      rows: z.array(z.tuple([z.int(), z.int(), time.read, plainValues])),
    })
    .transform((table) =>
      table.rows.map(([seriesIndex, layoutIndex, at, values]) => {
        const rowFields = readFields(itemAt(table.layouts, layoutIndex), values);
        return new Point(itemAt(table.series, seriesIndex), at, rowFields);
      }),
    ),
  write(list) {
    const seriesIndexes = new Map<Series, number>();
    const layoutIndexes = new Map<Layout, number>();
    const rows = list.map((item) => [
      indexIn(seriesIndexes, item.series),
      indexIn(layoutIndexes, item.fields.layout),
      time.write(item.time),
      writeValues(item.fields),
    ]);
    return {
      series: [...seriesIndexes.keys()].map(series.write),
      layouts: [...layoutIndexes.keys()].map(layout.write),
      rows,
    };
  },
};

const rows: Form<Rows> = {
  read: points.read.transform((list) => new PointRows(list)),
  write: (value) => points.write(value.points()),
};

const batch: Form<Batch> = {
  read: z
    .object({ series: series.read, time: time.read, points: points.read })
    .transform((plain) => Batch.of(plain.series, plain.time, plain.points)),
  write: (value) => ({
    series: series.write(value.series),
    time: time.write(value.time),
    points: points.write(value.points),
  }),
};

const message: Form<Message> = {
  read: z.union([
    z.object({ point: point.read }).transform((plain) => plain.point),
    z.object({ batch: batch.read }).transform((plain) => plain.batch),
  ]),
  write: (value) => (value instanceof Batch ? { batch: batch.write(value) } : { point: point.write(value) }),
};

export const saved = {
  float: toCodec(float),
  int: toCodec(int),
  time: toCodec(time),
  tags: toCodec(tags),
  group: toCodec(group),
  series: toCodec(series),
  fields: toCodec(fields),
  point: toCodec(point),
  points: toCodec(points),
  rows: toCodec(rows),
  batch: toCodec(batch),
  message: toCodec(message),
};

// How fields, points and batches are saved.
import { Batch, type Message } from '../batch.js';
import { Fields, type FieldValue } from '../fields.js';
import { type FieldType, Layout } from '../layout.js';
import { Point } from '../point.js';
import { PointRows, type Rows } from '../rows.js';
import type { Series } from '../series.js';
import { asFlag, asList, asText, asWhole, type Form, float, int, refuse, time, timeOf } from './scalars.js';
import { isSameList, isSameSeries, namesReader, series } from './series.js';

const FIELD_TYPES: readonly FieldType[] = ['int', 'float', 'string', 'bool', 'duration', 'null'];
/** A row begins with the indexes of its series and its layout, and its time's seconds and nanoseconds. */
const CELLS_BEFORE_VALUES = 4;
const MOST_COMPARED = 8;

const readFieldNames = namesReader();
let lastLayout = Layout.EMPTY;

const asType = (plain: unknown): FieldType =>
  FIELD_TYPES.find((type) => type === plain) ?? refuse('a type', plain);

const layout: Form<Layout> = {
  read(plain) {
    const [plainNames, plainTypes] = asList(plain);
    const names = readFieldNames(plainNames);
    const types = asList(plainTypes);
    if (names !== lastLayout.names || !isSameList(types, lastLayout.types))
      lastLayout = Layout.of(names.list.map((name, slot) => [name, asType(types[slot])]));
    return lastLayout;
  },
  write: ({ names, types }) => [names.list, types],
};

function readValue(type: FieldType, plain: unknown): FieldValue {
  if (type === 'float') return float.read(plain);
  if (type === 'int' || type === 'duration') return int.read(plain);
  if (type === 'string') return asText(plain);
  if (type === 'bool') return asFlag(plain);
  return plain === null ? null : refuse('null', plain);
}

function readFields(of: Layout, cells: readonly unknown[], first: number): Fields {
  return new Fields(
    of,
    of.types.map((type, slot) => readValue(type, cells[first + slot])),
  );
}

function addValues(cells: unknown[], of: Fields): unknown[] {
  const { types } = of.layout;
  for (let slot = 0; slot < types.length; slot++) {
    const value = of.at(slot);
    if (typeof value === 'bigint') cells.push(int.write(value));
    else cells.push(types[slot] === 'float' ? float.write(value as number) : value);
  }
  return cells;
}

export const fields: Form<Fields> = {
  read(plain) {
    const cells = asList(plain);
    return readFields(layout.read(cells[0]), cells, 1);
  },
  write: (value) => addValues([layout.write(value.layout)], value),
};

export const point: Form<Point> = {
  read(plain) {
    const parts = asList(plain);
    return new Point(series.read(parts[0]), time.read(parts[1]), fields.read(parts[2]));
  },
  write: (value) => [series.write(value.series), time.write(value.time), fields.write(value.fields)],
};

/** Numbers items in the order of their first appearance. Most lists have one, and need no map. */
class Numbering<Item> {
  readonly items: Item[] = [];
  private others: Map<Item, number> | undefined = undefined;

  constructor(private readonly isEqual: (a: Item, b: Item) => boolean = Object.is) {}

  indexOf(item: Item): number {
    if (this.items.length === 0) this.items.push(item);
    if (item === this.items[0]) return 0;
    this.others ??= new Map();
    const index = this.others.get(item) ?? this.add(item);
    this.others.set(item, index);
    return index;
  }

  /** A restored series is another object than the equal one of later points. */
  private add(item: Item): number {
    const index =
      this.items.length <= MOST_COMPARED ? this.items.findIndex((each) => this.isEqual(each, item)) : -1;
    return index < 0 ? this.items.push(item) - 1 : index;
  }
}

function itemAt<Item>(items: readonly Item[], index: unknown): Item {
  return items[asWhole(index)] ?? refuse(`an index below ${items.length}`, index);
}

/** The series, the layouts, and the cells of all rows in one list. */
export const points: Form<readonly Point[]> = {
  read(plain) {
    const parts = asList(plain);
    const allSeries = asList(parts[0]).map(series.read);
    const layouts = asList(parts[1]).map(layout.read);
    const cells = asList(parts[2]);
    const list: Point[] = [];
    for (let at = 0; at < cells.length; ) {
      const own = readFields(itemAt(layouts, cells[at + 1]), cells, at + CELLS_BEFORE_VALUES);
      list.push(new Point(itemAt(allSeries, cells[at]), timeOf(cells[at + 2], cells[at + 3]), own));
      at += CELLS_BEFORE_VALUES + own.layout.size;
    }
    return list;
  },
  write(list) {
    const allSeries = new Numbering<Series>(isSameSeries);
    const layouts = new Numbering<Layout>();
    const cells: unknown[] = [];
    for (const each of list) {
      const { seconds, nanos } = each.time;
      cells.push(allSeries.indexOf(each.series), layouts.indexOf(each.fields.layout), seconds, nanos);
      addValues(cells, each.fields);
    }
    return [allSeries.items.map(series.write), layouts.items.map(layout.write), cells];
  },
};

export const rows: Form<Rows> = {
  read: (plain) => new PointRows(points.read(plain)),
  write: (value) => points.write(value.pointsOnce?.() ?? value.points()),
};

export const batch: Form<Batch> = {
  read(plain) {
    const parts = asList(plain);
    return new Batch(series.read(parts[0]), time.read(parts[1]), rows.read(parts[2]));
  },
  write: (value) => [series.write(value.series), time.write(value.time), rows.write(value.rows)],
};

export const message: Form<Message> = {
  read(plain) {
    const [kind, content] = asList(plain);
    if (kind === 'point') return point.read(content);
    return kind === 'batch' ? batch.read(content) : refuse('a point or a batch', kind);
  },
  write: (value) => (value instanceof Batch ? ['batch', batch.write(value)] : ['point', point.write(value)]),
};

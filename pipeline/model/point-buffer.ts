import { memoizeRepeating } from '../memo.js';
import { type CopyPlan, copyFields, planCopy } from './field-edits.js';
import type { FieldSet } from './field-set.js';
import { Fields } from './fields.js';
import { isNumeric, Layout } from './layout.js';
import { Point } from './point.js';
import { type Column, columnOf, type Rows } from './rows.js';
import type { Series } from './series.js';
import type { Time } from './time.js';

/** With more fields than this, most columns would be empty for most points. */
const MOST_COLUMNS = 16;

interface StoragePlan extends CopyPlan {
  /** For each column, the slot to read, or -1. Undefined if the kept fields do not fit the columns. */
  readonly columnSources: readonly number[] | undefined;
}

/** Which fields the buffers of one node keep, and how. */
export class Projection {
  readonly columnNames: readonly string[];
  readonly planFor: (layout: Layout) => StoragePlan;

  constructor(kept: FieldSet) {
    const hasColumns = kept !== 'all' && kept.size <= MOST_COLUMNS;
    this.columnNames = hasColumns ? [...kept] : [];
    this.planFor = memoizeRepeating((from: Layout) => {
      const layout = kept === 'all' ? from : Layout.of(from.entries().filter(([name]) => kept.has(name)));
      const fits = hasColumns && layout.types.every(isNumeric);
      const columnSources = fits ? this.columnNames.map((name) => from.slotOf(name)) : undefined;
      return { ...planCopy(from, layout), columnSources };
    });
  }
}

/** A list whose last item stands for all later rows too, so that repeating it costs nothing. */
type Trailing<Item> = Item[];

function setRow<Item>(list: Trailing<Item>, row: number, item: Item): void {
  const last = list.length > 0 ? list[list.length - 1] : undefined;
  if (last === item) return;
  while (list.length < row) list.push(last as Item);
  list.push(item);
}

function atRow<Item>(list: Trailing<Item>, row: number): Item {
  return list[Math.min(row, list.length - 1)] as Item;
}

function fromRow<Item>(list: Trailing<Item>, row: number): Trailing<Item> {
  return list.slice(Math.min(row, list.length - 1));
}

/** Parallel lists with a row for each point. Rows are only ever added, so a range of them never changes. */
interface Storage {
  readonly times: Time[];
  readonly series: Trailing<Series>;
  /** A layout where the values are in `columns`, else the fields themselves. */
  readonly fields: Trailing<Layout | Fields>;
  /** Unboxed doubles, as they only ever hold numbers. */
  readonly columns: number[][];
}

/** A queue of points that keeps only the projected fields and hands out its content without copying. */
export class PointBuffer {
  private storage: Storage;
  private start = 0;

  constructor(private readonly projection: Projection) {
    this.storage = { times: [], series: [], fields: [], columns: projection.columnNames.map(() => []) };
  }

  get size(): number {
    return this.storage.times.length - this.start;
  }

  get oldestTime(): Time | undefined {
    return this.size > 0 ? this.storage.times[this.start] : undefined;
  }

  add(point: Point): void {
    const { times, series, fields } = this.storage;
    setRow(fields, times.length, this.storeFields(point.fields));
    setRow(series, times.length, point.series);
    times.push(point.time);
  }

  dropOldest(): void {
    this.start++;
    if (this.start >= this.size) this.compact();
  }

  /** The present content. Later changes to the buffer do not show in it. */
  rows(): Rows {
    return new StoredRows(this.storage, this.projection.columnNames, this.start, this.size);
  }

  /** The same, cut into lengths of at most `size`. */
  rowsInParts(size: number): Rows[] {
    const { storage, projection, start } = this;
    return Array.from({ length: Math.ceil(this.size / size) }, (_, index) => {
      const offset = index * size;
      return new StoredRows(
        storage,
        projection.columnNames,
        start + offset,
        Math.min(size, this.size - offset),
      );
    });
  }

  private storeFields(fields: Fields): Layout | Fields {
    const plan = this.projection.planFor(fields.layout);
    const { columns } = this.storage;
    let fitsColumns = plan.columnSources !== undefined;
    for (let index = 0; index < columns.length; index++) {
      const slot = plan.columnSources?.[index] ?? -1;
      const value = slot < 0 ? 0 : fields.at(slot);
      if (typeof value !== 'number') fitsColumns = false;
      columns[index]?.push(typeof value === 'number' ? value : 0);
    }
    if (fitsColumns) return plan.layout;
    return plan.layout === fields.layout ? fields.retain() : copyFields(fields, plan);
  }

  /** Moves to new arrays: batches that were handed out still read the old ones. */
  private compact(): void {
    const { start, storage } = this;
    const isEmpty = this.size === 0;
    this.storage = {
      times: storage.times.slice(start),
      series: isEmpty ? [] : fromRow(storage.series, start),
      fields: isEmpty ? [] : fromRow(storage.fields, start),
      columns: storage.columns.map((column) => column.slice(start)),
    };
    this.start = 0;
  }
}

class StoredRows implements Rows {
  private built: readonly Point[] | undefined = undefined;

  constructor(
    private readonly storage: Storage,
    private readonly columnNames: readonly string[],
    private readonly start: number,
    readonly size: number,
  ) {}

  points(): readonly Point[] {
    this.built ??= this.pointsOnce();
    return this.built;
  }

  pointsOnce(): readonly Point[] {
    const points: Point[] = [];
    for (let index = 0; index < this.size; index++) points.push(this.pointAt(index));
    return points;
  }

  column(field: string): Column {
    const { fields } = this.storage;
    const isUniform = this.size > 0 && this.start >= fields.length - 1;
    const layout = isUniform ? atRow(fields, this.start) : undefined;
    const type = layout instanceof Layout ? layout.typeOf(field) : undefined;
    const column = type && this.columnNamed(field);
    if (!column) return columnOf(this.points(), field);
    const values = column.slice(this.start, this.start + this.size);
    const timeAt = (index: number): Time => this.storage.times[this.start + index] as Time;
    return { type, values, timeAt, pointAt: (index) => this.pointAt(index) };
  }

  private columnNamed(name: string): number[] | undefined {
    return this.storage.columns[this.columnNames.indexOf(name)];
  }

  private pointAt(index: number): Point {
    const row = this.start + index;
    const { times, series, fields } = this.storage;
    return new Point(atRow(series, row), times[row] as Time, this.fieldsAt(row, atRow(fields, row)));
  }

  private fieldsAt(row: number, stored: Layout | Fields): Fields {
    if (stored instanceof Fields) return stored;
    const values = stored.names.list.map((name) => this.columnNamed(name)?.[row]);
    return new Fields(stored, values);
  }
}

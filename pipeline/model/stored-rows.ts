import type { FieldPlace } from './field-place.js';
import { Fields } from './fields.js';
import { type FieldType, isNumeric, type Layout } from './layout.js';
import { Point } from './point.js';
import { type Projection, TIME_CELLS } from './projection.js';
import { type Column, columnOf, type Rows } from './rows.js';
import type { Series } from './series.js';
import { Time } from './time.js';
import { atRow, onlyItemFrom, type Trailing } from './trailing.js';

/** Points as a window keeps them. Its numbers are unboxed doubles. */
export interface Storage {
  readonly projection: Projection;
  /** Row after row: the time, a number for each column and, if there are packed values, where the row's begin. */
  readonly cells: readonly number[];
  /** Unless all is in columns: row after row, the values in the order of the row's layout. */
  readonly packed: readonly number[] | undefined;
  /** The place of the first of those, as the cells count. */
  readonly packedFrom: number;
  readonly series: Trailing<Series>;
  /** Of the values that are held as numbers. */
  readonly layouts: Trailing<Layout>;
  /** Null where they all are. */
  readonly fields: Trailing<Fields | null>;
}

/** A range of stored points. */
export class StoredRows implements Rows {
  private built: readonly Point[] | undefined = undefined;

  constructor(
    private readonly storage: Storage,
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

  column(field: FieldPlace): Column {
    const { cells, projection } = this.storage;
    const column = this.fullColumn(field);
    if (column < 0) return columnOf(this.points(), field);
    const { width } = projection;
    const first = this.start * width + TIME_CELLS + column;
    // A slice has room for unboxed doubles from the start.
    const values = cells.slice(first, first + this.size);
    for (let index = 1; index < values.length; index++)
      values[index] = cells[first + index * width] as number;
    return new StoredColumn(field.type as FieldType, values, this);
  }

  seriesAt(index: number): Series {
    return atRow(this.storage.series, this.start + index);
  }

  timeAt(index: number): Time {
    const first = this.firstCellOf(index);
    return new Time(this.storage.cells[first] as number, (this.storage.cells[first + 1] as number) | 0);
  }

  pointAt(index: number): Point {
    return new Point(this.seriesAt(index), this.timeAt(index), this.fieldsAt(index));
  }

  /** The column that has the field of every row, or -1. */
  protected fullColumn(field: FieldPlace): number {
    const { projection, layouts } = this.storage;
    const layout = this.size > 0 ? onlyItemFrom(layouts, this.start) : undefined;
    return layout && isNumeric(field.in(layout).type) ? projection.columnNames.indexOf(field.name) : -1;
  }

  private fieldsAt(index: number): Fields {
    const { cells, packed, packedFrom, projection, layouts, fields } = this.storage;
    const whole = atRow(fields, this.start + index);
    if (whole) return whole;
    const stored = atRow(layouts, this.start + index);
    const values = stored.newValues<number>();
    if (packed) {
      const first = (cells[this.firstCellOf(index + 1) - 1] as number) - packedFrom;
      for (let slot = 0; slot < values.length; slot++) values[slot] = packed[first + slot];
    } else {
      const first = this.firstCellOf(index) + TIME_CELLS;
      for (let slot = 0; slot < values.length; slot++)
        values[slot] = cells[first + projection.columnNames.indexOf(stored.names.list[slot] as string)];
    }
    return new Fields(stored, values);
  }

  private firstCellOf(index: number): number {
    return (this.start + index) * this.storage.projection.width;
  }
}

/** One in which every row has a value. */
class StoredColumn implements Column {
  constructor(
    readonly type: FieldType,
    readonly values: readonly number[],
    private readonly rows: StoredRows,
  ) {}

  seriesAt(index: number): Series {
    return this.rows.seriesAt(index);
  }

  timeAt(index: number): Time {
    return this.rows.timeAt(index);
  }

  pointAt(index: number): Point {
    return this.rows.pointAt(index);
  }
}

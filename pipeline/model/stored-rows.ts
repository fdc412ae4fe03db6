import { Fields } from './fields.js';
import type { Layout } from './layout.js';
import { Point } from './point.js';
import { type Column, columnOf, type Rows } from './rows.js';
import type { Series } from './series.js';
import { Time } from './time.js';
import { atRow, onlyItemFrom, type Trailing } from './trailing.js';

/** A row's cells begin with its time's seconds and nanoseconds. */
export const TIME_CELLS = 2;

/** Points as a window keeps them. */
export interface Storage {
  readonly columnNames: readonly string[];
  /** Row after row: the time, and a number for each column. They are unboxed doubles. */
  readonly cells: readonly number[];
  readonly series: Trailing<Series>;
  /** Of the values in the cells. */
  readonly layouts: Trailing<Layout>;
  /** Null where the cells hold them all. */
  readonly fields: Trailing<Fields | null>;
}

/** A range of stored points, which never changes. */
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

  column(field: string): Column {
    const { cells, columnNames, layouts } = this.storage;
    const type = this.size > 0 ? onlyItemFrom(layouts, this.start)?.typeOf(field) : undefined;
    if (!type) return columnOf(this.points(), field);
    const width = TIME_CELLS + columnNames.length;
    const first = this.start * width + TIME_CELLS + columnNames.indexOf(field);
    // A slice has room for unboxed doubles from the start.
    const values = cells.slice(0, this.size);
    for (let index = 0; index < values.length; index++)
      values[index] = cells[first + index * width] as number;
    return { type, values, timeAt: (index) => this.timeAt(index), pointAt: (index) => this.pointAt(index) };
  }

  private timeAt(index: number): Time {
    const first = this.firstCellOf(index);
    return new Time(this.storage.cells[first] as number, (this.storage.cells[first + 1] as number) | 0);
  }

  private pointAt(index: number): Point {
    return new Point(
      atRow(this.storage.series, this.start + index),
      this.timeAt(index),
      this.fieldsAt(index),
    );
  }

  private fieldsAt(index: number): Fields {
    const { cells, columnNames, layouts, fields } = this.storage;
    const whole = atRow(fields, this.start + index);
    if (whole) return whole;
    const stored = atRow(layouts, this.start + index);
    const first = this.firstCellOf(index) + TIME_CELLS;
    const values = stored.newValues<number>();
    for (let slot = 0; slot < values.length; slot++)
      values[slot] = cells[first + columnNames.indexOf(stored.names.list[slot] as string)];
    return new Fields(stored, values);
  }

  private firstCellOf(index: number): number {
    return (this.start + index) * (TIME_CELLS + this.storage.columnNames.length);
  }
}

import type { FieldPlace } from './field-place.js';
import type { FieldValue } from './fields.js';
import type { Int } from './int.js';
import { type FieldType, isNumeric } from './layout.js';
import type { Point } from './point.js';
import type { Series } from './series.js';
import type { Time } from './time.js';

/** The values of one field, in order, leaving out the points where it is absent or null. */
export interface Column<Value = FieldValue, Type = FieldType | 'mixed'> {
  readonly type: Type;
  readonly values: readonly Value[];
  seriesAt(index: number): Series;
  timeAt(index: number): Time;
  /** The point that a value came from. Slower than reading `values`. */
  pointAt(index: number): Point;
}

export type NumberColumn = Column<number, 'float'> | Column<Int, 'int'>;

/** The points of a batch, which may be stored as columns and built only on request. */
export interface Rows {
  readonly size: number;
  points(): readonly Point[];
  /** The same, but not kept for the next call. Rows that have lived long would keep them from being collected early. */
  pointsOnce?(): readonly Point[];
  column(field: FieldPlace): Column;
  /** The series of all the points, if it is quickly told that they have the same, and a number in this range. */
  seriesIfWithin?(field: FieldPlace, range: NumberRange): Series | undefined;
}

/** It never changes. */
export interface NumberRange {
  has(value: number): boolean;
}

export class PointRows implements Rows {
  constructor(private readonly list: readonly Point[]) {}

  get size(): number {
    return this.list.length;
  }

  points(): readonly Point[] {
    return this.list;
  }

  column(field: FieldPlace): Column {
    return columnOf(this.list, field);
  }
}

export function columnOf(points: readonly Point[], field: FieldPlace): Column {
  const holders: Point[] = [];
  const values: FieldValue[] = [];
  let columnType: FieldType | 'mixed' = 'float';
  for (const point of points) {
    const { slot, type } = field.in(point.fields.layout);
    if (type === undefined || type === 'null') continue;
    columnType = holders.length === 0 || type === columnType ? type : 'mixed';
    holders.push(point);
    values.push(point.fields.at(slot));
  }
  const pointAt = (index: number): Point => holders[index] as Point;
  return {
    type: columnType,
    values,
    pointAt,
    seriesAt: (index) => pointAt(index).series,
    timeAt: (index) => pointAt(index).time,
  };
}

/** A column of the same points. */
export function withValues<Value, Type>(
  column: Column,
  type: Type,
  values: readonly Value[],
): Column<Value, Type> {
  return {
    type,
    values,
    seriesAt: (index) => column.seriesAt(index),
    timeAt: (index) => column.timeAt(index),
    pointAt: (index) => column.pointAt(index),
  };
}

/** The numbers in a field. Ints that are mixed with floats count as floats. */
export function numbersOf(rows: Rows, field: FieldPlace): NumberColumn {
  const column = rows.column(field);
  if (column.type === 'int' || column.type === 'float') return column as NumberColumn;
  const holders = rows.points().filter((point) => isNumeric(field.in(point.fields.layout).type));
  const numbers = columnOf(holders, field);
  if (numbers.type !== 'mixed') return numbers as NumberColumn;
  return withValues(numbers, 'float' as const, numbers.values.map(Number));
}

// What a function can take, and how it reads that from its input.
import type { FieldPlace } from '../../model/field-place.js';
import type { FieldValue } from '../../model/fields.js';
import type { Int } from '../../model/int.js';
import type { FieldType } from '../../model/layout.js';
import { type Column, type NumberColumn, numbersOf, type Rows, withValues } from '../../model/rows.js';
import { compareBytes } from '../../text/order.js';

export interface Takes<Values extends Column> {
  /** What a point must have in the field, as an error words it. */
  readonly noun: string;
  read(rows: Rows, field: FieldPlace): Values;
}

/** Values that may be of several types. */
export interface AnyColumn extends Column {
  typeAt(index: number): FieldType;
}

export const NUMBERS: Takes<NumberColumn> = { noun: 'number', read: numbersOf };
export const ANY_VALUES: Takes<AnyColumn> = { noun: 'value', read: valuesOf };

/** Ints that are mixed with floats count as floats. */
function valuesOf(rows: Rows, field: FieldPlace): AnyColumn {
  const column = rows.column(field);
  const { type } = column;
  if (type !== 'mixed') return { typeAt: () => type, ...withValues(column, type, column.values) };
  const types = column.values.map(
    (_, index) => field.in(column.pointAt(index).fields.layout).type as FieldType,
  );
  const hasFloats = types.includes('float');
  const becomesFloat = (index: number): boolean => hasFloats && types[index] === 'int';
  const values = column.values.map((value, index) => (becomesFloat(index) ? Number(value) : value));
  return {
    typeAt: (index) => (becomesFloat(index) ? 'float' : (types[index] as FieldType)),
    ...withValues(column, type, values),
  };
}

/** Strings go by their bytes and false is below true. A string is neither below nor above another type. */
export function compareValues(a: FieldValue, b: FieldValue): number {
  if (a === null || b === null) return 0;
  if (typeof a === 'string' || typeof b === 'string') {
    return typeof a === 'string' && typeof b === 'string' ? compareBytes(a, b) : 0;
  }
  return Number(a > b) - Number(a < b);
}

export function inRisingOrder({ type, values }: NumberColumn): ArrayLike<Int> {
  const fitDoubles = type === 'float' || values.every((value) => typeof value === 'number');
  return fitDoubles ? new Float64Array(values as readonly number[]).sort() : values.toSorted(compareValues);
}

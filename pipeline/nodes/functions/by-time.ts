import type { FieldValue } from '../../model/fields.js';
import type { FieldType } from '../../model/layout.js';
import { ANY_VALUES, type AnyColumn, compareValues } from './columns.js';
import { SAMPLES, WINDOWED } from './examples.js';
import { defineLister, defineSelector, type Listed, type Selected } from './reducer.js';

export const first = defineSelector({
  name: 'first',
  doc: 'The point with the earliest time and a value of any type. At equal times the larger value wins, but false beats true.',
  takes: ANY_VALUES,
  isBounded: true,
  example: { script: `${WINDOWED}|first('ms')`, input: SAMPLES, output: ['web first=4 10'] },
  reduce: (column) =>
    atEnd(column, 'earliest', (a, b) => (typeof a === 'boolean' ? compareValues(b, a) : compareValues(a, b))),
});

export const last = defineSelector({
  name: 'last',
  doc: 'The point with the latest time and a value of any type. At equal times the larger value wins.',
  takes: ANY_VALUES,
  isBounded: true,
  example: { script: `${WINDOWED}|last('ms').usePointTimes()`, input: SAMPLES, output: ['web last=1 6'] },
  reduce: (column) => atEnd(column, 'latest', compareValues),
});

export const distinct = defineLister({
  name: 'distinct',
  doc: 'A batch that has each value, of any type, once, in order of the times at which they first came.',
  takes: ANY_VALUES,
  example: {
    script: `${WINDOWED}|distinct('user')`,
    input: ['login user="kim" 0', 'login user="ada" 3', 'login user="kim" 6', 'login user="joe" 10'],
    output: ['batch login 10', '  login distinct="kim" 10', '  login distinct="ada" 10'],
  },
  reduce(column) {
    const seenByType = new Map<FieldType, Set<FieldValue>>();
    const firsts: Listed[] = [];
    for (const [index, value] of column.values.entries()) {
      const type = column.typeAt(index);
      const seen = seenByType.get(type) ?? new Set();
      if (seen.has(value)) continue;
      seenByType.set(type, seen.add(value));
      firsts.push({ type, value, time: column.timeAt(index) });
    }
    return firsts.sort((a, b) => a.time.compare(b.time) || compareValues(a.value, b.value));
  },
});

/** `breakTie` is above zero if it prefers its first argument. */
function atEnd(
  column: AnyColumn,
  end: 'earliest' | 'latest',
  breakTie: (a: FieldValue, b: FieldValue) => number,
): Selected {
  const valueAt = (index: number): FieldValue => column.values[index] as FieldValue;
  const direction = end === 'latest' ? 1 : -1;
  let best = 0;
  for (let index = 1; index < column.values.length; index++) {
    const lead = direction * column.timeAt(index).compare(column.timeAt(best));
    if ((lead || breakTie(valueAt(index), valueAt(best))) > 0) best = index;
  }
  return { type: column.typeAt(best), value: valueAt(best), index: best };
}
